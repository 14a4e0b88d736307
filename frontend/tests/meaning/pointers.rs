snippets! {
    items {
        use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
        use std::cell::UnsafeCell;
        use std::mem::{ManuallyDrop, MaybeUninit};
        use std::ptr::{self, NonNull};
        use std::sync::Mutex;
        use std::sync::atomic::{AtomicPtr, AtomicU8, Ordering::*, fence};
        pub struct State {
            cell: UnsafeCell<(u8, Option<u8>)>,
            row: UnsafeCell<[u8; 3]>,
            list: UnsafeCell<Vec<u8>>,
            slots: [UnsafeCell<MaybeUninit<u8>>; 2],
            top: AtomicPtr<Block>,
            label: AtomicPtr<Label>,
            number: AtomicPtr<u16>,
            guarded: Mutex<*mut Block>,
            tree: Atomic<Tree>,
            log: AtomicU8,
        }
        impl Default for State {
            fn default() -> Self {
                Self {
                    cell: UnsafeCell::default(), row: UnsafeCell::new([1, 2, 3]), list: UnsafeCell::new(Vec::new()),
                    slots: std::array::from_fn(|_| UnsafeCell::new(MaybeUninit::uninit())),
                    top: AtomicPtr::default(), label: AtomicPtr::new(ptr::null_mut()), number: AtomicPtr::default(),
                    guarded: Mutex::new(ptr::null_mut()), tree: Atomic::null(), log: AtomicU8::new(0),
                }
            }
        }
        struct Block { items: [u8; 2], used: AtomicU8, next: *mut Block, label: Option<NonNull<Label>> }
        struct Label(u8, bool);
        struct Tree { key: u8, children: [Atomic<Tree>; 2] }
        fn block(first: u8, next: *mut Block) -> *mut Block {
            Box::into_raw(Box::new(Block { items: [first, 0], used: AtomicU8::new(1), next, label: None }))
        }
        fn leaf(key: u8) -> Owned<Tree> { Owned::new(Tree { key, children: [Atomic::null(), Atomic::null()] }) }
        struct Logs<'s>(&'s State, u8);
        impl Drop for Logs<'_> {
            fn drop(&mut self) { self.0.log.store(self.0.log.load(Relaxed).wrapping_mul(5).wrapping_add(self.1), Relaxed); }
        }
    }
    ;
    code a_cell(s, a, b) -> (u8, Option<u8>) { unsafe { let p = s.cell.get(); (*p).0 += a / 2; if let Some(x) = &mut (*p).1 { *x ^= b; } else { (*p).1 = Some(b); } *p } }
    code a_reference_into_a_cell(s, a, b) -> u8 { let row = unsafe { &mut *s.row.get() }; row[a as usize % 4] = b; row.iter().fold(0, |all, x| all ^ x) }
    code a_vec_in_a_cell(s, a, b) -> (usize, bool) { unsafe { (*s.list.get()).push(a); let list = &*s.list.get(); (list.len(), list.contains(&b)) } }
    code raw_reads_and_writes(s, a, b) -> (u8, u8) { unsafe { let p = &raw mut (*s.cell.get()).0; ptr::write(p, a); (p.replace(b), ptr::addr_of!((*s.cell.get()).0).read()) } }
    code arithmetic_on_a_pointer(s, a, b) -> [u8; 3] { unsafe { let first = (*s.row.get()).as_mut_ptr(); *first.add(a as usize % 3) = b; *first.add(2).sub(1) ^= a; *s.row.get() } }
    code slots_that_start_empty(s, a, b) -> u8 { unsafe {
        (*s.slots[0].get()).write(a);
        s.slots[1].get().cast::<u8>().write(b);
        *(*s.slots[a as usize % 2].get()).as_mut_ptr() = b / 2;
        (*s.slots[0].get()).assume_init_read() ^ s.slots[1].get().read().assume_init()
    } }
    code one_pointer_or_another(s, a, b) -> Option<u8> { unsafe {
        let p: *const u8 = if a > 3 { &(*s.cell.get()).0 } else if a > 1 { &(*s.row.get())[1] } else { ptr::null() };
        p.as_ref().map(|x| x ^ b)
    } }
    code a_cell_in_a_variable(s, a, b) -> u8 { let cell = UnsafeCell::new(a); unsafe { *cell.get() ^= b; } cell.into_inner() }
    code nodes_by_hand(s, a, b) -> (u8, bool) { unsafe {
        s.top.store(block(a, block(b, s.top.load(Acquire))), Release);
        let top = s.top.load(Relaxed);
        fence(Acquire);
        (*(*top).next).items[1] = (*top).used.fetch_add(1, AcqRel);
        let gone = Box::from_raw(s.top.swap((*top).next, AcqRel));
        (gone.items[0] ^ (*gone.next).items[a as usize % 2] ^ gone.used.into_inner(), gone.next == s.top.load(SeqCst))
    } }
    code several_types_of_node(s, a, b) -> (u8, bool, u16) { unsafe {
        let (label, top) = (Box::into_raw(Box::new(Label(a, b > 2))), block(b, ptr::null_mut()));
        (*top).label = NonNull::new(if a > 1 { label } else { s.label.load(SeqCst) });
        s.label.store(label, SeqCst);
        s.number.store(Box::into_raw(Box::new(300 + a as u16)), SeqCst);
        *label = Label((*label).0 ^ 1, (*label).1);
        ((*top).label.map_or(0, |it| it.as_ref().0), (*label).1, *Box::from_raw(s.number.load(SeqCst)))
    } }
    code a_pointer_under_a_lock(s, a, b) -> u8 { unsafe { let mut head = s.guarded.lock().unwrap(); *head = block(a, *head); (**head).next.as_ref().map_or(b, |it| it.items[0]) } }
    code links_in_an_array(s, a, b) -> u8 { unsafe {
        let guard = &epoch::pin();
        let root = leaf(a).into_shared(guard);
        root.deref().children[b as usize % 2].store(leaf(b), Release);
        s.tree.store(root, Release);
        let child = root.deref().children[0].swap(Shared::null(), AcqRel, guard);
        if child.is_null() { (*root.as_raw()).key } else { child.into_owned().key }
    } }
    code wrappers_give_up_their_contents(s, a, b) -> usize { let mut kept = ManuallyDrop::new(vec![a, b]); unsafe { ManuallyDrop::take(&mut kept) }.len() }
    code guards_are_dropped_in_order(s, a, b) -> u8 {
        {
            let (first, mut second) = (Logs(s, 1), Some(Logs(s, 2)));
            let _ = Logs(s, 3);
            if a > 2 { second = Some(Logs(s, 4)); }
            if b > 3 { drop(first); } else if b > 1 { std::mem::forget(first); }
        }
        s.log.load(Relaxed)
    }
}
