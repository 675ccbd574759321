-- What a user does in Neovim, through the commands that their keys are bound to.

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 10), "gave up waiting for " .. what)
end

local function has(text)
  return function()
    return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n"):find(text, 1, true) ~= nil
  end
end

local function session()
  wait_for("the conflict", function() return #vim.diagnostic.get(0) == 1 end)
  local conflict = vim.diagnostic.get(0)[1]
  assert(conflict.message:find("has two trees"), conflict.message)
  assert(vim.fn.getline(conflict.lnum + 1):sub(conflict.col + 1, conflict.end_col) == 'e "+" e')

  vim.api.nvim_win_set_cursor(0, { conflict.lnum + 1, conflict.col })
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  wait_for("the fix", has("precedence e"))
  wait_for("no diagnostics", function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search("WORD")
  vim.lsp.buf.rename("NAME")
  wait_for("the new name", has("NAME"))

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  wait_for("the layout", has("pub e = "))

  -- Neovim sends the edits of another buffer only after a pause, so the first request may come too soon.
  vim.fn.search("NAME")
  for _ = 1, 100 do
    vim.lsp.buf.definition()
    if vim.wait(1000, has("token NAME"), 10) then break end
  end
  wait_for("the definition", has("token NAME"))
  vim.cmd("silent wall")
end

local is_done, fault = pcall(session)
io.stderr:write(fault or "")
vim.cmd(is_done and "qall!" or "cquit!")
