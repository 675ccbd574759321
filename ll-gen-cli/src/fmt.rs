//! `ll-gen fmt`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use ll_gen_codegen::Files;
use ll_gen_codegen::source::{MAX_SIZE, Source};

use crate::arguments::Fmt;
use crate::console::{Console, Failure, Outcome};
use crate::format::format;

/// A file that fails does not keep the others from being formatted.
pub fn run(arguments: &Fmt, console: &mut Console) -> Outcome {
    let (mut faulty, mut unusable) = (false, None);
    for path in &arguments.files {
        match format_file(path, arguments.check, console) {
            Ok(()) => {}
            Err(Failure::Faulty) => faulty = true,
            Err(Failure::Usage(message)) => {
                if let Some(earlier) = unusable.replace(message) {
                    console.error(earlier);
                }
            }
            Err(failure) => return Err(failure),
        }
    }
    match unusable {
        Some(message) => Err(Failure::Usage(message)),
        None if faulty => Err(Failure::Faulty),
        None => Ok(()),
    }
}

fn format_file(path: &Path, check: bool, console: &mut Console) -> Outcome {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rs")) {
        return Err(Failure::Usage(format!(
            "`{name}` is Rust, and `fmt` takes grammar files only"
        )));
    }
    let old = read(path, is_stdin).map_err(|cause| Failure::file("read", path, &cause))?;
    let source = Source::decode(&name, &old);
    let formatted = match source.fault() {
        Some(_) => Err(ll_gen_codegen::check(&source).diagnostics),
        None => format_encoded(&old),
    };
    let new = formatted.map_err(|errors| {
        console.diagnostics(&source, &errors);
        Failure::Faulty
    })?;
    if check && new != old {
        let laid_out = Source::decode("", &new);
        let lines = source.text().split_inclusive('\n').zip(laid_out.text().split_inclusive('\n'));
        let line = 1 + lines.take_while(|(old, new)| old == new).count();
        console.error(format_args!("`{name}` is not formatted, from line {line} on"));
        Err(Failure::Faulty)
    } else if is_stdin && !check {
        console.write_bytes(&new)
    } else if new != old {
        replace(path, &new).map_err(|cause| Failure::file("write", path, &cause))
    } else {
        Ok(())
    }
}

fn read(path: &Path, is_stdin: bool) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> =
        if is_stdin { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    input.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `bytes` are known to be UTF-8, or UTF-16 with a mark. The result is encoded as they are.
fn format_encoded(bytes: &[u8]) -> Result<Vec<u8>, Vec<ll_gen_codegen::diagnostic::Diagnostic>> {
    let order: fn(u16) -> u16 = match bytes {
        [0xFF, 0xFE, ..] => |unit| unit,
        [0xFE, 0xFF, ..] => u16::swap_bytes,
        _ => return format(&String::from_utf8_lossy(bytes)).map(String::into_bytes),
    };
    let units = bytes.as_chunks().0.iter().map(|&pair| order(u16::from_le_bytes(pair)));
    let text = format(&String::from_utf16_lossy(&Vec::from_iter(units)))?;
    Ok(text.encode_utf16().flat_map(|unit| order(unit).to_le_bytes()).collect())
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file; `-` formats standard input"));
    }
    // Replacing a file needs only its folder to be writable.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    Files::default().write(path, contents)
}
