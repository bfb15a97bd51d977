//! Lists the files that the program carries within it, so that adding a language or a script to
//! one of these folders takes no other change.

use std::path::Path;
use std::{env, fs, io};

const FOLDERS: [&str; 4] = ["messages/languages", "page", "desk/page", "review/page"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed=src/{folder}");
        let list = Path::new(&env::var("OUT_DIR")?).join(folder);
        fs::create_dir_all(&list)?;
        fs::write(list.join("files.rs"), files_of(folder)?)?;
    }
    Ok(())
}

/// The Rust expression for the name and the content of each file in a folder.
fn files_of(folder: &str) -> io::Result<String> {
    let mut files = Vec::new();
    for entry in fs::read_dir(Path::new("src").join(folder))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_wanted =
            [".json", ".js", ".css", ".html", ".svg"].iter().any(|end| name.ends_with(end));
        if is_wanted && !name.starts_with('.') {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/src/{folder}/{name}")"#);
            files.push(format!("({name:?}, include_str!({path}))"));
        }
    }
    files.sort();
    Ok(format!("&[{}]", files.join(",\n")))
}
