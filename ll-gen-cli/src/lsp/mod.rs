//! `ll-gen lsp`.
//!
//! One thread answers every request, from syntax alone or from what a finished check has left. A
//! check runs in a process of its own, which is killed when an edit makes it stale. So the
//! generator needs no way to be interrupted, and none of its faults can end the server.
//!
//! | Module | Job |
//! | --- | --- |
//! | `transport` | Frames messages, and finds the next after a broken one. |
//! | `documents` | The text of files, open or saved, and their positions and URIs. |
//! | `names` | What each file declares and uses, and which files make a grammar. |
//! | `check` | Diagnostics and their fixes. |
//! | `requests` | One module for each feature. |
//! | `server` | The life cycle, and the dispatch of messages. |

mod check;
mod documents;
mod names;
mod requests;
mod server;
mod transport;

use crate::arguments::Lsp;
use crate::console::{Console, Outcome};

pub fn run(arguments: &Lsp, console: &mut Console) -> Outcome {
    if arguments.worker { check::work(console) } else { server::serve(console) }
}
