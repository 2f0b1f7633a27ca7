//! What the user sees and does while the command works: warnings, progress, the log and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use indicatif::{ProgressBar, ProgressStyle};
use subsup::{Improvement, Monitor, Progress};
use subsup_files::Warnings;
use subsup_report::log;
use subsup_report::number::percent_up;

use crate::failure::{INTERRUPTED, tell};

/// Work that ends sooner shows no progress.
const QUIET_PERIOD: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// `timeout` and some shells deliver one Ctrl-C twice: to the process, and to its group.
const DUPLICATE_SIGNAL: Duration = Duration::from_millis(100);

/// Whether a search is running, which Ctrl-C ends with its best answer instead of ending the process.
static SEARCHING: AtomicBool = AtomicBool::new(false);
static STOP: AtomicBool = AtomicBool::new(false);

pub(crate) struct Session {
    pub(crate) warnings: Warnings,
    quiet: bool,
    monitor: Arc<ProgressMonitor>,
}

/// Keeps the latest progress for the thread that draws it.
struct ProgressMonitor {
    shown: bool,
    latest: Mutex<Option<Progress>>,
    /// The goal of the search whose improvements are being logged.
    logged: Mutex<Option<log::Best>>,
}

impl Monitor for ProgressMonitor {
    fn progress(&self, progress: &Progress) {
        if self.shown
            && let Ok(mut latest) = self.latest.try_lock()
        {
            *latest = Some(*progress);
        }
    }

    fn improved(&self, improvement: &Improvement) {
        if let Some(best) = *self.logged() {
            tell(log::improvement(improvement, best));
        }
    }

    fn interrupted(&self) -> bool {
        STOP.load(Relaxed)
    }
}

impl Session {
    pub(crate) fn start(quiet: bool) -> Self {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(catch_ctrl_c);
        STOP.store(false, Relaxed);
        let monitor = ProgressMonitor {
            shown: !quiet && io::stderr().is_terminal(),
            latest: Mutex::default(),
            logged: Mutex::default(),
        };
        Self { warnings: Warnings::default(), quiet, monitor: Arc::new(monitor) }
    }

    /// For [`subsup::Options::monitor`].
    pub(crate) fn monitor(&self) -> Arc<dyn Monitor> {
        self.monitor.clone()
    }

    /// Whether Ctrl-C has ended a search.
    pub(crate) fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }

    /// Runs work during which Ctrl-C ends the process, such as reading. If it takes long, `label` is shown.
    pub(crate) fn busy<T>(&self, label: &str, work: impl FnOnce() -> T) -> T {
        self.show_warnings();
        let outcome = thread::scope(|scope| {
            let (_working, done) = mpsc::channel();
            if self.monitor.shown && self.monitor.logged().is_none() {
                scope.spawn(|| self.monitor.draw(label, done));
            }
            work()
        });
        self.show_warnings();
        outcome
    }

    /// Does work that listens to the [`monitor`](Self::monitor), so that Ctrl-C ends it with its best answer.
    pub(crate) fn searching<T>(&self, work: impl FnOnce() -> T) -> T {
        SEARCHING.store(true, Relaxed);
        let outcome = self.busy("solving", work);
        SEARCHING.store(false, Relaxed);
        outcome
    }

    /// As [`searching`](Self::searching), with a line for each improvement in place of the progress bar.
    pub(crate) fn logging<T>(&self, best: log::Best, work: impl FnOnce() -> T) -> T {
        tell(log::header(best));
        *self.monitor.logged() = Some(best);
        let outcome = self.searching(work);
        *self.monitor.logged() = None;
        outcome
    }

    pub(crate) fn show_warnings(&self) {
        for warning in self.warnings.take().into_iter().filter(|_| !self.quiet) {
            tell(format_args!("warning: {warning}"));
        }
    }
}

impl ProgressMonitor {
    fn logged(&self) -> MutexGuard<'_, Option<log::Best>> {
        self.logged.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Draws a bar until the other end of `done` is dropped.
    fn draw(&self, label: &str, done: Receiver<()>) {
        const STEPS: f64 = 1000.0;
        let lasts = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        let style = |template| ProgressStyle::with_template(template).expect("the template is valid");
        let (open_ended, measured) = (
            style("{prefix} {spinner} {elapsed} {msg}"),
            style("{prefix} {bar:30} {percent}% {elapsed} {msg}"),
        );
        if lasts(QUIET_PERIOD) {
            let bar = ProgressBar::new(STEPS as u64).with_elapsed(QUIET_PERIOD);
            while lasts(REDRAW) {
                let latest = self.latest.lock().ok().and_then(|latest| *latest);
                let (share, gap) = latest.map_or((None, None), |latest| (latest.done, latest.gap));
                bar.set_style(if share.is_some() { &measured } else { &open_ended }.clone());
                bar.set_prefix(latest.map_or(label.to_owned(), |latest| latest.stage.to_string()));
                bar.set_position((share.unwrap_or(0.0) * STEPS) as u64);
                bar.set_message(match gap {
                    _ if self.interrupted() => "stopping; Ctrl-C again quits".to_owned(),
                    Some(gap) => format!("gap {}; Ctrl-C takes the best so far", percent_up(gap)),
                    None => String::new(),
                });
                bar.tick();
            }
            bar.finish_and_clear();
        }
        if let Ok(mut latest) = self.latest.lock() {
            *latest = None;
        }
    }
}

fn catch_ctrl_c() {
    let mut first: Option<Instant> = None;
    // Where no handler can be set, Ctrl-C ends the process as it would anyway.
    let _ = ctrlc::set_handler(move || {
        if SEARCHING.load(Relaxed) && !STOP.swap(true, Relaxed) {
            first = Some(Instant::now());
        } else if first.is_none_or(|first| first.elapsed() > DUPLICATE_SIGNAL) {
            process::exit(INTERRUPTED.into());
        }
    });
}
