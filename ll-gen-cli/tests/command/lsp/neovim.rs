//! A real editor, set up by the lines in the manual.

use std::env;
use std::path::Path;
use std::process::{Command, Stdio};

use ll_gen_docs::page::{Page, read};

use crate::folder::{COMMAND, Folder, Run};

#[test]
fn neovim_shows_a_conflict_and_mends_renames_and_formats() {
    if Command::new("nvim").arg("--version").output().is_err() {
        return eprintln!("skipped: nvim is not installed");
    }
    let (folder, manual) = (Folder::new(), Page::new("docs/editors.md", &read("docs/editors.md")));
    folder.write("init.lua", &manual.blocks.iter().find(|it| it.language == "lua").unwrap().text);
    folder.write("session.lua", include_str!("session.lua"));
    folder.write(
        "é [1]/g.llg",
        "grammar g;\r\ninclude \"tokens.llg\";\r\npub e=\"𝄞\" WORD|e \"+\" e;\r\n",
    );
    folder.write("é [1]/tokens.llg", "token WORD = r\"[a-z]+\";\n");
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = [Path::new(COMMAND).parent().unwrap().to_owned()]
        .into_iter()
        .chain(env::split_paths(&path));
    let mut nvim = Command::new("nvim");
    nvim.args([
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init.lua",
        "é [1]/g.llg",
        "-c",
        "luafile session.lua",
    ]);
    nvim.current_dir(folder.path(""))
        .stdin(Stdio::null())
        .env("PATH", env::join_paths(folders).unwrap());
    nvim.envs(
        ["CACHE", "CONFIG", "DATA", "STATE"]
            .map(|it| (format!("XDG_{it}_HOME"), folder.path("home"))),
    );
    let run = Run::of(&mut nvim);
    assert_eq!(run.code, Some(0), "{run:#?}");
    let expected = "grammar g;\n\ninclude \"tokens.llg\";\npub e = \"𝄞\" NAME | e \"+\" e;\n\nprecedence e {\n    left \"+\";\n}\n";
    assert_eq!(folder.read("é [1]/g.llg"), expected.replace('\n', "\r\n"));
    assert_eq!(folder.read("é [1]/tokens.llg"), "token NAME = r\"[a-z]+\";\n");
}
