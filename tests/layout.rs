//! The source keeps to the layout that the manual gives.

use std::fs;
use std::path::Path;

fn sources(path: &Path) -> Vec<(String, String)> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "rs") => {
            vec![(path.display().to_string(), fs::read_to_string(path).unwrap())]
        }
        Err(_) => Vec::new(),
    }
}

/// The names that follow `crate::`, alone or within braces.
fn imports(source: &str) -> impl Iterator<Item = &str> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    source.split("crate::").skip(1).flat_map(move |rest| {
        let list = rest.strip_prefix('{').map(|list| list.split(';').next().unwrap());
        let items = list.map_or(vec![rest], |list| list.split(',').collect());
        items.into_iter().filter_map(move |item| item.trim().split(|c| !is_name(c)).next())
    })
}

#[test]
fn no_folder_imports_from_one_below_it() {
    let manual = fs::read_to_string("docs/architecture.md").unwrap();
    let parts: Vec<&str> =
        manual.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('`').next()).collect();
    for entry in fs::read_dir("src").unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_root = ["lib.rs", "main.rs", "internals.rs"].contains(&name.as_str());
        assert!(is_root || parts.contains(&name.as_str()), "the manual lacks src/{name}");
    }
    for (place, part) in parts.iter().enumerate() {
        for (path, source) in sources(&Path::new("src").join(part)) {
            let is_below = |name: &&str| {
                parts[place + 1..].iter().any(|it| it.trim_end_matches(".rs") == *name)
            };
            assert_eq!(imports(&source).find(is_below), None, "{path}");
        }
    }
}

#[test]
fn the_top_level_holds_only_what_belongs_there() {
    let project = "Cargo.lock Cargo.toml LICENSE-APACHE LICENSE-MIT README.md benches build.rs \
                   docs rustfmt.toml scripts src testdata tests tools";
    // Cargo makes these two, in a checkout and in a packaged crate.
    let made = ["target", "Cargo.toml.orig"];
    let strays: Vec<String> = fs::read_dir(".")
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|name| !name.starts_with('.') && !made.contains(&name.as_str()))
        .filter(|name| !project.split_whitespace().any(|it| it == name))
        .collect();
    assert_eq!(strays, [""; 0]);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    for page in pages.chain(["README.md".into()]) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let anchor = |line: &str| {
                let words = line.strip_prefix('#')?.trim_start_matches(['#', ' ']).to_lowercase();
                Some(words.replace([',', '`'], "").replace(' ', "-"))
            };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().filter_map(anchor).any(|anchor| anchor == heading)
            };
            // A packaged crate leaves the pictures out.
            let is_there =
                target.exists() || file.ends_with(".png") && !Path::new("scripts").exists();
            assert!(
                is_there && (heading.is_empty() || has_heading()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
