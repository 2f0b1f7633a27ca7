//! Runs the core on worker threads while the calling thread runs any Python code.
//!
//! The caller gives up the GIL and waits. It wakes to look for Ctrl-C, to report progress, and to run
//! users' functions on the workers' behalf. So those functions see the caller's thread-local state and
//! are never entered twice at once, and no worker ever needs the GIL.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use subsup::{Monitor, Progress};
use subsup_files::Warnings;

use crate::error::{Raise, Wording};

/// How often the caller looks for signals and reports progress.
const TICK: Duration = Duration::from_millis(50);
/// How long a thread polls before it sleeps. Waking it takes longer than a quick function does.
const SPIN: Duration = Duration::from_micros(30);
const MOST_IDLE_POOLS: usize = 4;

/// Idle pools, kept for the next call. It is locked only under the GIL, so never while Python forks.
static IDLE: Mutex<Vec<Workers>> = Mutex::new(Vec::new());

thread_local! {
    /// On a worker, the channel to the calling thread.
    static CALLER: OnceCell<Sender<Message>> = const { OnceCell::new() };
}

enum Message {
    Call { function: Arc<Py<PyAny>>, set: Vec<usize>, reply: Sender<f64> },
    Done,
}

/// Worker threads that serve one call at a time.
struct Workers {
    pool: ThreadPool,
    /// As asked for: 0 is one for each core.
    threads: usize,
    process: u32,
    outbox: Sender<Message>,
    inbox: Receiver<Message>,
}

impl Workers {
    fn acquire(threads: usize) -> PyResult<Self> {
        let (process, mut idle) = (std::process::id(), IDLE.lock().unwrap_or_else(PoisonError::into_inner));
        // A pool's threads do not survive a fork, and dropping it would try to wake them, so it is leaked.
        idle.extract_if(.., |workers| workers.process != process).for_each(std::mem::forget);
        if let Some(at) = idle.iter().rposition(|workers| workers.threads == threads) {
            return Ok(idle.remove(at));
        }
        let (outbox, inbox) = channel();
        let caller = outbox.clone();
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(move |_| CALLER.with(|cell| _ = cell.set(caller.clone())))
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Self { pool, threads, process, outbox, inbox })
    }

    fn release(self) {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() == MOST_IDLE_POOLS {
            idle.remove(0);
        }
        idle.push(self);
    }
}

/// Tells the caller that the work has ended, even by a panic.
struct DoneOnDrop<'c>(&'c Sender<Message>);

impl Drop for DoneOnDrop<'_> {
    fn drop(&mut self) {
        _ = self.0.send(Message::Done);
    }
}

#[derive(Default)]
struct ProgressMonitor {
    interrupted: AtomicBool,
    latest: Mutex<Option<Progress>>,
}

impl Monitor for ProgressMonitor {
    fn progress(&self, progress: &Progress) {
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = Some(*progress);
        }
    }

    fn interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

/// The calling thread's side of one call into the core.
pub(crate) struct Caller<'py> {
    py: Python<'py>,
    threads: usize,
    progress: Option<Bound<'py, PyAny>>,
    monitor: Arc<ProgressMonitor>,
    /// The first exception, which is raised in place of whatever the work returns.
    raised: Option<PyErr>,
}

impl<'py> Caller<'py> {
    /// `progress` is called with the stage, the share done and the gap, and returns whether to stop.
    pub(crate) fn new(py: Python<'py>, threads: Option<usize>, progress: Option<Bound<'py, PyAny>>) -> Self {
        Self { py, threads: threads.unwrap_or(0), progress, monitor: Arc::default(), raised: None }
    }

    /// What the work must be given if it is to report progress and stop early.
    pub(crate) fn monitor(&self) -> Arc<dyn Monitor> {
        self.monitor.clone()
    }

    pub(crate) fn run<T: Send, E: Raise>(
        mut self,
        work: impl FnOnce() -> Result<T, E> + Send,
    ) -> PyResult<T> {
        let (mut workers, mut outcome) = (Workers::acquire(self.threads)?, None);
        workers.pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let _done = DoneOnDrop(&workers.outbox);
                outcome = Some(work());
            });
            self.serve(&mut workers.inbox);
        });
        workers.release();
        self.tick();
        self.raised.map_or_else(|| outcome.expect("the work has ended").map_err(Raise::raise), Err)
    }

    fn serve(&mut self, inbox: &mut Receiver<Message>) {
        let mut ticked = Instant::now();
        loop {
            let inbox = &mut *inbox;
            match poll(inbox).or_else(|| self.py.detach(move || inbox.recv_timeout(TICK).ok())) {
                Some(Message::Done) => return,
                Some(Message::Call { function, set, reply }) => {
                    // NaN ends a solve with an error, which the exception then replaces.
                    _ = reply
                        .send(self.attempt(|this| call(function.bind(this.py), set)).unwrap_or(f64::NAN));
                }
                None => {}
            }
            if ticked.elapsed() >= TICK {
                self.tick();
                ticked = Instant::now();
            }
        }
    }

    fn tick(&mut self) {
        let latest = self.monitor.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        let stop = self.attempt(|this| {
            this.py.check_signals()?;
            let Some((report, now)) = this.progress.as_ref().zip(latest) else { return Ok(false) };
            report.call1((now.stage.to_string(), now.done, now.gap))?.is_truthy()
        });
        if stop == Some(true) {
            self.monitor.interrupted.store(true, Ordering::Relaxed);
        }
    }

    /// Runs Python code, unless some has already failed.
    fn attempt<T>(&mut self, code: impl FnOnce(&Self) -> PyResult<T>) -> Option<T> {
        if self.raised.is_none() {
            match code(self) {
                Ok(result) => return Some(result),
                Err(error) => self.raised = Some(error),
            }
        }
        self.monitor.interrupted.store(true, Ordering::Relaxed);
        None
    }
}

/// Runs `work` on all cores, without a report of progress.
pub(crate) fn run<T: Send, E: Raise>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> PyResult<T> {
    Caller::new(py, None, None).run(work)
}

/// As [`run`], for work that cannot fail.
pub(crate) fn compute<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    run(py, || Ok::<_, subsup::Error>(work()))
}

/// As [`run`], for reading files. Their warnings go to Python's `warnings`, even if the reading fails.
pub(crate) fn read<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Warnings) -> subsup_files::Result<T> + Send,
) -> PyResult<T> {
    read_worded(py, Wording::Arguments, work)
}

/// As [`read`], with this `wording` of errors and warnings.
pub(crate) fn read_worded<T: Send>(
    py: Python<'_>,
    wording: Wording,
    work: impl FnOnce(&Warnings) -> subsup_files::Result<T> + Send,
) -> PyResult<T> {
    let (warnings, warn) = (Warnings::default(), py.import("subsup._errors")?.getattr("warn")?);
    let outcome = compute(py, || work(&warnings))?;
    warnings.take().into_iter().try_for_each(|warning| warn.call1((wording.of(py, &warning)?,)).map(drop))?;
    outcome.map_err(|error| wording.raise(py, &error))
}

/// A Python function of a list of items, as a closure for work that a [`Caller`] runs.
pub(crate) fn relayed(function: Py<PyAny>) -> impl Fn(&[usize]) -> f64 + Send + Sync {
    let function = Arc::new(function);
    move |set| {
        let (reply, answer) = channel();
        let message = Message::Call { function: function.clone(), set: set.to_vec(), reply };
        CALLER.with(|caller| _ = caller.get().expect("the core runs on the workers").send(message));
        poll(&answer).or_else(|| answer.recv().ok()).unwrap_or(f64::NAN)
    }
}

fn call(function: &Bound<'_, PyAny>, set: Vec<usize>) -> PyResult<f64> {
    let result = function.call1((set,))?;
    result
        .extract()
        .map_err(|_| PyTypeError::new_err(format!("{function:?} returned {result:?}, not a number")))
}

fn poll<T>(inbox: &Receiver<T>) -> Option<T> {
    let started = Instant::now();
    loop {
        let message = inbox.try_recv().ok();
        if message.is_some() || started.elapsed() >= SPIN {
            return message;
        }
        std::hint::spin_loop();
    }
}
