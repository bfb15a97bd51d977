//! What the benchmarks see of the rule: how rxing came to each number.

#[cfg(feature = "internals")]
thread_local!(static ROUTES: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") });

pub(super) fn note(_route: &'static str) {
    #[cfg(feature = "internals")]
    ROUTES.set(_route);
}

/// The way in which this thread last read a number.
#[cfg(feature = "internals")]
pub fn last_route() -> &'static str {
    ROUTES.get()
}
