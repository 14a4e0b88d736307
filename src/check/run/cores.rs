//! Puts the threads of a race on the cores that it needs.

/// Moves this thread to the core with this index, counting round those that it may use.
///
/// On a busy machine Linux tends to keep new threads together, where they never overlap. The thread
/// is left pinned only if it must `stay`, since the object may ask how many cores it has.
#[cfg(target_os = "linux")]
pub(super) fn move_to(index: usize, stay: bool) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    let Ok(allowed) = sched_getaffinity(None) else { return };
    let cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
    let mut one = CpuSet::new();
    one.set(cores[index % cores.len()]);
    // Where this is forbidden, fewer runs overlap, and the summary says so.
    if sched_setaffinity(None, &one).is_ok() && !stay {
        let _ = sched_setaffinity(None, &allowed);
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn move_to(_: usize, _: bool) {}
