//! The review's page and its routes.

use super::decisions::{self, Decision};
use super::list;
use super::reading::{Kind, Sight};
use super::score::{How, Score};
use super::shelf::Shelf;
use crate::input::Channel;
use crate::intake::export::Format;
use crate::messages::embedded;
use crate::present::annotate;
use crate::present::crop::{Crop, Subject};
use crate::server::{self, Failure, blocking, headers, lock};
use crate::{Document, FileError, Findings};
use anyhow::{Context, Result};
use axum::extract::{Query, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::net::TcpListener;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

struct Review {
    shelf: Shelf,
    is_reading: AtomicBool,
    /// Why the last reading stopped short.
    breakdown: Mutex<Option<String>>,
    /// Pictures are made one at a time, which bounds the memory.
    easel: Mutex<()>,
}

type Shared = State<Arc<Review>>;

/// Serves until the program is stopped, and reads meanwhile.
pub(crate) fn serve(listener: TcpListener, shelf: Shelf) -> Result<()> {
    let review = Arc::new(Review {
        shelf,
        is_reading: false.into(),
        breakdown: Mutex::default(),
        easel: Mutex::default(),
    });
    start_reading(Arc::clone(&review));
    let routes = Router::new()
        .route("/api/summary", get(summary))
        .route("/api/reading", post(async |State(review): Shared| start_reading(review)))
        .route("/api/folders", post(set_per_folder))
        .route("/api/score", get(card).post(decide))
        .route("/api/numbers", get(numbers))
        .route("/api/picture", get(picture))
        .route("/api/list", get(download))
        .route("/api/filing", post(file));
    server::serve(listener, embedded!("review/page"), routes.with_state(review))
}

fn start_reading(review: Arc<Review>) {
    if !review.is_reading.swap(true, Ordering::SeqCst) {
        std::thread::spawn(move || {
            let result = review.shelf.read(|_| ());
            *lock(&review.breakdown) =
                result.err().map(|error| format!("reading has stopped: {error:#}"));
            review.is_reading.store(false, Ordering::SeqCst);
        });
    }
}

async fn summary(State(review): Shared) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let (is_reading, mut state) = (review.is_reading.load(Ordering::SeqCst), review.shelf.state()?);
        state.faults.extend(lock(&review.breakdown).clone());
        let scans = state.scores.iter().flat_map(|score| &score.scans);
        let failed: Vec<&str> = scans.filter(|scan| scan.reading.get().is_some_and(|it| it.has_failed())).map(|scan| &scan.name[..]).collect();
        let scores: Vec<(&str, How)> = state.scores.iter().map(|score| (&score.name[..], score.standing().0)).collect();
        Ok(Json(json!({
            "folder": review.shelf.folder.to_string_lossy(), "decisions": review.shelf.store.path().to_string_lossy(),
            "is_reading": is_reading, "progress": state.progress, "per_folder": state.per_folder, "scores": scores,
            "is_answered": state.is_answered, "faults": state.faults, "failed": failed, "passed_over": state.passed_over,
        })))
    })
    .await
}

async fn set_per_folder(
    State(review): Shared,
    Json(per_folder): Json<bool>,
) -> Result<(), Failure> {
    blocking(move || Ok(review.shelf.store.set_per_folder(per_folder)?)).await
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

fn score_called(shelf: &Shelf, name: &str) -> Result<Score, Failure> {
    let score = shelf.state()?.scores.into_iter().find(|score| score.name == name);
    score.ok_or_else(|| {
        Failure::refusal(
            "not_found",
            format!("{name} is not in the folder, or is being read again"),
        )
    })
}

#[derive(Serialize)]
struct Shown<'a> {
    file: &'a str,
    /// Its place among its file's.
    index: usize,
    #[serde(flatten)]
    sight: &'a Sight,
}

async fn card(
    State(review): Shared,
    Query(Named { name }): Query<Named>,
) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let score = score_called(&review.shelf, &name)?;
        let read = || score.scans.iter().filter_map(|scan| Some((&scan.name[..], scan.reading.get()?)));
        let shown = read().flat_map(|(file, it)| it.sights.iter().enumerate().map(move |(index, sight)| Shown { file, index, sight }));
        let mut sights: Vec<Shown<'_>> = shown.collect();
        sights.sort_by_key(|shown| shown.sight.kind);
        let mut ends = [read().next().map(|(file, _)| (file, 1)), read().next_back().map(|(file, it)| (file, it.pages))].to_vec();
        ends.dedup();
        let ((how, ismns), decided) = (score.standing(), score.decision.as_ref().and_then(|it| it.ismns.as_ref()));
        Ok(Json(json!({
            "name": name, "how": how, "ismns": ismns, "decided": decided, "suggested": score.all_seen(),
            "fingerprint": score.fingerprint(), "pages": score.pages(), "sights": sights, "ends": ends,
        })))
    })
    .await
}

#[derive(Deserialize)]
struct Verdict {
    name: String,
    /// Of the scans that the person has seen.
    fingerprint: String,
    /// None reopens the score.
    ismns: Option<Vec<String>>,
}

async fn decide(State(review): Shared, Json(verdict): Json<Verdict>) -> Result<(), Failure> {
    blocking(move || {
        let score = score_called(&review.shelf, &verdict.name)?;
        if score.fingerprint() != verdict.fingerprint {
            return Err(Failure::refusal("changed", "its scans have changed; look at it again"));
        }
        let checked = |all: Vec<String>| {
            if all.is_empty() { Ok(all) } else { decisions::numbers(&all.join(" ")) }
        };
        let ismns = verdict.ismns.map(checked).transpose()?;
        Ok(review.shelf.store.add(&Decision {
            score: verdict.name,
            ismns,
            seen: score.all_seen(),
            fingerprint: verdict.fingerprint,
        })?)
    })
    .await
}

async fn numbers(Query(Named { name }): Query<Named>) -> Result<Json<Vec<String>>, Failure> {
    Ok(Json(decisions::numbers(name.trim())?))
}

#[derive(Deserialize)]
struct Place {
    file: String,
    page: usize,
    /// Without one, the whole page is meant.
    sight: Option<usize>,
}

async fn picture(
    State(review): Shared,
    Query(Place { file, page, sight }): Query<Place>,
) -> Result<impl IntoResponse, Failure> {
    let png = blocking(move || {
        let scan = review
            .shelf
            .scan_called(&file)
            .ok_or_else(|| Failure::refusal("not_found", "that is no picture in the folder"))?;
        let (_turn, document) = (lock(&review.easel), Document::open(&scan.path)?);
        match sight.and_then(|index| scan.reading.get()?.sights.get(index)) {
            Some(&Sight { kind, corners: Some(corners), .. }) => {
                let subject = if matches!(kind, Kind::Barcode | Kind::Unreadable) {
                    Subject::Symbol
                } else {
                    Subject::Number
                };
                Ok(Crop::new(
                    &document.file.decode(page, Channel::Luma).map_err(FileError)?,
                    corners,
                    subject,
                )?
                .png)
            }
            _ => {
                let (whole, mut png) =
                    (annotate::draw(&document, page, &Findings::default(), &[])?, Vec::new());
                let grey = image::DynamicImage::from(whole).into_luma8();
                grey.write_to(&mut std::io::Cursor::new(&mut png), image::ImageFormat::Png)
                    .context("cannot draw the page")?;
                Ok(png)
            }
        }
    })
    .await?;
    Ok(([(CONTENT_TYPE, "image/png")], png))
}

/// The scores, once none is missing from them.
fn all_scores(review: &Review) -> Result<Vec<Score>, Failure> {
    let (is_reading, state) = (review.is_reading.load(Ordering::SeqCst), review.shelf.state()?);
    match is_reading || state.progress[0] < state.progress[1] {
        true => Err(Failure::refusal("reading", "some files are still to be read")),
        false => Ok(state.scores),
    }
}

async fn download(State(review): Shared) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || {
        Ok(list::write(&all_scores(&review)?, list::Format::Xlsx, &review.shelf.folder, None)?)
    })
    .await?;
    Ok((headers("ISMNs", Format::Xlsx.extension(), Format::Xlsx.media_type()), bytes))
}

async fn file(State(review): Shared) -> Result<Json<(String, [u64; 2])>, Failure> {
    blocking(move || {
        let (folder, counts) = list::file(&all_scores(&review)?, &review.shelf.folder)?;
        Ok(Json((folder.to_string_lossy().into(), counts)))
    })
    .await
}
