//! What the benchmarks see of the stages: in which way rxing came to each number.

#[cfg(feature = "internals")]
thread_local!(static ROUTES: std::cell::RefCell<Vec<&'static str>> = const { std::cell::RefCell::new(Vec::new()) });

pub(super) fn note(_route: &'static str) {
    #[cfg(feature = "internals")]
    ROUTES.with_borrow_mut(|routes| routes.push(_route));
}

/// The ways in which this thread has read numbers since it last asked.
#[cfg(feature = "internals")]
pub fn take_routes() -> Vec<&'static str> {
    ROUTES.take()
}
