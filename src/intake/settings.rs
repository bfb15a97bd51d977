//! The desk's settings, which the log keeps.

use super::Log;
use super::catalogue::Catalogue;
use super::export::{Format, Options};
use crate::messages::Message;
use anyhow::Result;
use rusqlite::OptionalExtension;
use serde::{Deserialize, Serialize};

/// It is kept as JSON, so its fields' names are fixed.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    #[serde(flatten)]
    pub search: Search,
    /// The codes that each item gets.
    pub library: String,
    pub item_type: String,
    pub unimarc: bool,
    /// Whether each copy gets a label, and one such label; empty until there has been one.
    pub labels: bool,
    pub label_example: String,
    pub silent: bool,
}

/// Where numbers are looked up. Empty texts mean nowhere, and the usual indexes.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Search {
    pub catalogue: String,
    pub index: String,
    pub isbn_index: String,
}

impl Search {
    pub fn open(&self) -> Result<Option<Catalogue>, Message> {
        let [choice, index, isbn_index] = [&self.catalogue, &self.index, &self.isbn_index]
            .map(|text| Some(text.trim()).filter(|text| !text.is_empty()));
        choice.map(|choice| Catalogue::new(choice, index, isbn_index)).transpose()
    }
}

impl Settings {
    /// One of the library's labels, if copies get them.
    pub fn label(&self) -> &str {
        if self.labels { &self.label_example } else { "" }
    }

    /// What the library's catalogue imports.
    pub fn format(&self) -> Format {
        if self.unimarc { Format::Unimarc } else { Format::Marc }
    }

    pub fn options(&self, full: bool) -> Options {
        Options { full, library: self.library.clone(), item_type: self.item_type.clone() }
    }
}

impl Log {
    pub(super) fn setting(&self, name: &str) -> Result<Option<String>> {
        let find = "SELECT value FROM settings WHERE name = ? AND value != ''";
        Ok(self.connection.query_row(find, [name], |row| row.get(0)).optional()?)
    }

    pub(super) fn set(&self, name: &str, value: &str) -> Result<()> {
        let set = "INSERT INTO settings VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2";
        Ok(self.connection.execute(set, [name, value]).map(drop)?)
    }

    /// None until some have been saved.
    pub fn saved_settings(&self) -> Result<Option<Settings>> {
        Ok(self.setting("desk")?.map(|text| serde_json::from_str(&text)).transpose()?)
    }

    pub fn settings(&self) -> Result<Settings> {
        self.saved_settings().map(Option::unwrap_or_default)
    }

    pub fn save_settings(&self, settings: &Settings) -> Result<()> {
        self.set("desk", &serde_json::to_string(settings)?)
    }

    /// The port of the desk that opened the log last, which may have stopped since.
    pub fn port(&self) -> Result<Option<u16>> {
        Ok(self.setting("port")?.and_then(|port| port.parse().ok()))
    }

    pub fn note_port(&self, port: u16) -> Result<()> {
        self.set("port", &port.to_string())
    }
}
