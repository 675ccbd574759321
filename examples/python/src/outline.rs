//! Lists the classes and the functions of a file, through the typed views.

use std::io::{self, Write};

use example_python::python::{Kind, ast};
use ll_gen::{Node, Tree, WalkEvent};

/// The keywords and the name of a definition.
fn heading(node: Node<'_, Kind>) -> Option<(&'static str, Node<'_, Kind>)> {
    if let Some(class) = ast::ClassDefRaw::cast(node) {
        return Some(("class", class.name()));
    }
    let function = ast::FunctionDefRaw::cast(node)?;
    Some((if function.asynchronous().is_some() { "async def" } else { "def" }, function.name()))
}

/// Writes a line for each definition, indented by those around it.
pub fn write(file: &str, tree: &Tree<'_, Kind>, out: &mut dyn Write) -> io::Result<()> {
    let (mut depth, mut line, mut counted) = (0, 1, 0);
    for event in tree.root().events() {
        let (WalkEvent::Enter(node) | WalkEvent::Leave(node)) = event;
        let Some((keywords, name)) = heading(node) else { continue };
        if let WalkEvent::Leave(_) = event {
            depth -= 1;
            continue;
        }
        // `line_column` would count from the top of the file each time.
        line += tree.source()[counted..node.span().start].matches('\n').count();
        counted = node.span().start;
        let name = if name.is_missing() { "?" } else { name.text() };
        writeln!(out, "{file}:{line}: {}{keywords} {name}", "    ".repeat(depth))?;
        depth += 1;
    }
    Ok(())
}
