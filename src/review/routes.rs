//! The review's page and its routes.

use super::cuts::Cuts;
use super::decisions::{self, Decision, Verdict, Words};
use super::filing::{self, Filed};
use super::handover::{self, Handover};
use super::pictures::{Pictures, Place};
use super::pile::Pile;
use super::shelf::Shelf;
use super::{Score, card, list};
use crate::Ismn;
use crate::intake::Log;
use crate::intake::export::Format;
use crate::messages::{Message, embedded, message};
use crate::server::{self, Failure, blocking, headers, language, lock};
use anyhow::Result;
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use std::net::TcpListener;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// Enough for a cut at each of 100,000 pages.
const MAX_CUTS_BYTES: usize = 1 << 20;

struct Review {
    shelf: Shelf,
    /// The filed folder and the log, if flags have named them.
    copy_to: Option<PathBuf>,
    db: Option<PathBuf>,
    is_reading: AtomicBool,
    /// Why the last reading stopped short.
    breakdown: Mutex<Option<Message>>,
    /// Pictures are made one at a time, which bounds the memory.
    pictures: Mutex<Pictures>,
}

type Shared = State<Arc<Review>>;

/// Serves until the program is stopped, and reads meanwhile.
pub(crate) fn serve(
    listener: TcpListener,
    shelf: Shelf,
    copy_to: Option<PathBuf>,
    db: Option<PathBuf>,
) -> Result<()> {
    let (is_reading, breakdown, pictures) = Default::default();
    let review = Arc::new(Review { shelf, copy_to, db, is_reading, breakdown, pictures });
    start_reading(Arc::clone(&review));
    let routes = Router::new()
        .route("/api/summary", get(summary))
        .route("/api/reading", post(async |State(review): Shared| start_reading(review)))
        .route("/api/folders", post(set_per_folder))
        .route("/api/score", get(card).post(decide))
        .route("/api/pile", get(pile).post(cut).layer(DefaultBodyLimit::max(MAX_CUTS_BYTES)))
        .route("/api/numbers", get(numbers))
        .route("/api/picture", get(picture))
        .route("/api/list", get(download))
        .route("/api/filing", post(file))
        .route("/api/desk", post(take_in));
    server::serve(listener, embedded!("review/page"), routes.with_state(review))
}

fn start_reading(review: Arc<Review>) {
    if !review.is_reading.swap(true, Ordering::SeqCst) {
        std::thread::spawn(move || {
            let error = review.shelf.read(|_| ()).err();
            *lock(&review.breakdown) =
                error.map(|it| message!("review.stopped", reason = format!("{it:#}")));
            review.is_reading.store(false, Ordering::SeqCst);
        });
    }
}

async fn summary(State(review): Shared) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let (is_reading, mut state) =
            (review.is_reading.load(Ordering::SeqCst), review.shelf.state()?);
        state.faults.extend(lock(&review.breakdown).clone());
        let scans = state.piles.iter().flat_map(|(pile, _)| &pile.scans);
        let failed = scans.filter(|scan| scan.reading.get().is_some_and(|it| it.has_failed()));
        let row = |score: &Score| {
            let ((how, ismns), words) = (score.standing(), score.words());
            json!([score.name, how, ismns, words.composer, words.title, words.publisher_number])
        };
        let piles = state.piles.iter().filter(|(pile, _)| pile.pages() > 1 && pile.is_opened());
        Ok(Json(json!({
            "decisions": review.shelf.store.path().to_string_lossy(),
            "is_reading": is_reading,
            "progress": state.progress,
            "per_folder": state.per_folder,
            "is_answered": state.is_answered,
            "scores": Vec::from_iter(state.scores.iter().map(row)),
            "piles": Vec::from_iter(piles.map(|(pile, _)| &pile.name)),
            "faults": state.faults,
            "failed": Vec::from_iter(failed.map(|scan| &scan.name)),
            "passed_over": state.passed_over,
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

fn gone(name: &str) -> Failure {
    Failure::refusal("not_found", message!("review.gone", name = name))
}

fn changed() -> Failure {
    Failure::refusal("changed", message!("review.changed"))
}

fn score_called(shelf: &Shelf, name: &str) -> Result<Score, Failure> {
    shelf.state()?.scores.into_iter().find(|score| score.name == name).ok_or_else(|| gone(name))
}

async fn card(
    State(review): Shared,
    Query(Named { name }): Query<Named>,
) -> Result<Json<Value>, Failure> {
    blocking(move || Ok(Json(card::of(&score_called(&review.shelf, &name)?)))).await
}

#[derive(Deserialize)]
struct Answer {
    name: String,
    /// Of the pages that the person has seen.
    fingerprint: String,
    /// None reopens the score.
    ismns: Option<Vec<String>>,
    #[serde(default)]
    words: Words,
}

async fn decide(State(review): Shared, Json(answer): Json<Answer>) -> Result<(), Failure> {
    blocking(move || {
        let Answer { name, fingerprint, ismns, words } = answer;
        let score = score_called(&review.shelf, &name)?;
        if score.fingerprint != fingerprint {
            return Err(changed());
        }
        let verdict = match ismns {
            None => Verdict::Open,
            Some(all) if all.is_empty() => Verdict::Numbers(all),
            Some(all) if score.standing() == (super::How::Barcode, all.clone()) => Verdict::AsRead,
            Some(all) => Verdict::Numbers(decisions::numbers(&all.join(" "))?),
        };
        // Pages that a person has answered for stay together, unless they are a whole file or folder.
        let is_whole =
            score.name == score.pile || matches!(&score.parts[..], [it] if it.is_whole());
        let (pages, seen) = ((!is_whole).then(|| score.pages()), score.all_seen());
        Ok(review.shelf.store.add(&[Decision {
            score: name,
            verdict,
            seen,
            fingerprint,
            words,
            pages,
        }])?)
    })
    .await
}

fn pile_called(shelf: &Shelf, name: &str) -> Result<(Pile, Cuts), Failure> {
    let mut piles = shelf.state()?.piles.into_iter();
    piles.find(|(pile, _)| pile.name == name && pile.is_opened()).ok_or_else(|| gone(name))
}

/// Of a pile's pages in their order, which cuts depend on.
fn sequence(pile: &Pile) -> Result<String> {
    let all = String::from_iter(pile.scans.iter().map(|scan| scan.fingerprint()));
    crate::intake::fingerprint_of(all.as_bytes())
}

async fn pile(
    State(review): Shared,
    Query(Named { name }): Query<Named>,
) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let (pile, Cuts { runs, is_decided }) = pile_called(&review.shelf, &name)?;
        let ismn_on = |page: usize| {
            let part = pile.parts(&(page..page + 1)).pop()?;
            let ismn = part.findings().find_map(|(_, it)| Ismn::try_from(it.barcode()?).ok());
            ismn.map(|ismn| ismn.to_string())
        };
        Ok(Json(json!({
            "name": name,
            "fingerprint": sequence(&pile)?,
            "pages": card::pages(&pile.parts(&(0..pile.pages()))),
            "ismns": Vec::from_iter((0..pile.pages()).map(ismn_on)),
            "is_decided": is_decided,
            "starts": Vec::from_iter(runs.iter().map(|run| run.start)),
        })))
    })
    .await
}

#[derive(Deserialize)]
struct Starts {
    name: String,
    fingerprint: String,
    /// The pages at which a score starts, counted from 0.
    starts: std::collections::BTreeSet<usize>,
}

async fn cut(
    State(review): Shared,
    Json(Starts { name, fingerprint, mut starts }): Json<Starts>,
) -> Result<(), Failure> {
    blocking(move || {
        let (pile, _) = pile_called(&review.shelf, &name)?;
        if sequence(&pile)? != fingerprint {
            return Err(changed());
        }
        starts.extend([0, pile.pages()]);
        let starts = Vec::from_iter(starts.into_iter().filter(|&page| page <= pile.pages()));
        let decision = |run: Range<usize>| Decision {
            score: pile.name_of(&run, false),
            verdict: Verdict::Cut,
            fingerprint: pile.fingerprint(&run),
            pages: Some(run.len()),
            ..Decision::default()
        };
        Ok(review
            .shelf
            .store
            .add(&Vec::from_iter(starts.windows(2).map(|it| decision(it[0]..it[1]))))?)
    })
    .await
}

async fn numbers(Query(Named { name }): Query<Named>) -> Result<Json<Vec<String>>, Failure> {
    Ok(Json(decisions::numbers(name.trim())?))
}

async fn picture(
    State(review): Shared,
    Query(place): Query<Place>,
) -> Result<impl IntoResponse, Failure> {
    let png = blocking(move || {
        let scan = review.shelf.scan_called(&place.file).ok_or_else(|| gone(&place.file))?;
        lock(&review.pictures).png(scan, &place)
    });
    Ok(([(CONTENT_TYPE, "image/png")], png.await?))
}

/// The scores, once none is missing from them.
fn all_scores(review: &Review) -> Result<Vec<Score>, Failure> {
    let (is_reading, state) = (review.is_reading.load(Ordering::SeqCst), review.shelf.state()?);
    match is_reading || state.progress[0] < state.progress[1] {
        true => Err(Failure::refusal("reading", message!("review.still_reading"))),
        false => Ok(state.scores),
    }
}

async fn download(State(review): Shared, asked: HeaderMap) -> Result<impl IntoResponse, Failure> {
    let write = move || {
        Ok(list::write(&all_scores(&review)?, list::Format::Xlsx, None, &language(&asked))?)
    };
    Ok((
        headers("ISMNs", Format::Xlsx.extension(), Format::Xlsx.media_type()),
        blocking(write).await?,
    ))
}

async fn file(State(review): Shared) -> Result<Json<Filed>, Failure> {
    blocking(move || {
        let (scores, folder) = (all_scores(&review)?, &review.shelf.folder);
        let target = review.copy_to.clone().map_or_else(|| filing::beside(folder), Ok)?;
        Ok(Json(filing::file(&scores, folder, &target)?))
    })
    .await
}

async fn take_in(State(review): Shared) -> Result<Json<Handover>, Failure> {
    blocking(move || {
        let scores = all_scores(&review)?;
        let log = Log::open(&review.db.clone().map_or_else(Log::default_path, Ok)?)?;
        Ok(Json(handover::take_in(&scores, &review.shelf.folder, &log)?))
    })
    .await
}
