// ---------- The object, the specification's state `abs`, and their ghosts

var lin: Lin;  // the modifiers that have taken effect, in order
var abs.slots.at: [int]int;
var abs.slots.len: int;
var seen: [Op]bool;
var self.table.at: [int]int;
var view.slots.at: [int]int;
var view.slots.len: int;
var watched.at: int;
var watched.has.$key: int;
var watched.has.$value: int;
const other: Op;
const other.at: int;
const other.get.$key: int;
const other.get.$modified: bool;
const other.get.$opened: bool;
const other.get.$passed: bool;
const other.get.start: Lin;
const other.has.$key: int;
const other.has.$modified: bool;
const other.has.$opened: bool;
const other.has.$passed: bool;
const other.has.$value: int;
const other.has.start: Lin;
const other.put.$key: int;
const other.put.$modified: bool;
const other.put.$opened: bool;
const other.put.$passed: bool;
const other.put.$value: int;
const other.put.start: Lin;
const self.table.len: int;
const watched: Op;

function State.of(int, [int]int): State;
function Label.of.put(int, int, int): Label;
function Label.of.get(int, int): Label;
function Label.of.has(int, bool): Label;

// ---------- The sequential specification

// line 12: pub fn new(size: usize) -> Self {
procedure {:inline 1} Spec.new($size: int)
  returns (ok: bool, result.slots.len: int, result.slots.at: [int]int)
{
  var $1.at: [int]int, $1.len: int;
  ok := true;
  havoc result.slots.len, result.slots.at;
  $1.len, $1.at := $size, (lambda i#0: int :: 0);
  result.slots.len, result.slots.at := $1.len, $1.at;
  end:
}

// line 15: pub fn put(&mut self, key: usize, value: u64) -> u64 {
procedure {:inline 1} Spec.put(state.slots.len: int, state.slots.at.in: [int]int, $key: int, $value: int)
  returns (ok: bool, result: int, state.slots.at: [int]int)
{
  var $2: bool, $3: int;
  state.slots.at := state.slots.at.in;
  ok := true;
  havoc result;
  $2 := $key < state.slots.len;
  if (!$2) {
    ok := false;
    return;
  }
  $3 := state.slots.at[$key];
  state.slots.at := state.slots.at[$key := $value];
  result := $3;
  end:
}

// line 18: pub fn get(&self, key: usize) -> u64 {
procedure {:inline 1} Spec.get(state.slots.len: int, state.slots.at: [int]int, $key: int)
  returns (ok: bool, result: int)
{
  var $1: bool, $2: int;
  ok := true;
  havoc result;
  $1 := $key < state.slots.len;
  if (!$1) {
    ok := false;
    return;
  }
  $2 := state.slots.at[$key];
  result := $2;
  end:
}

// line 21: pub fn has(&self, value: u64) -> bool {
procedure {:inline 1} Spec.has(state.slots.len: int, state.slots.at: [int]int, $value: int)
  returns (ok: bool, result: bool)
{
  var $2: int, $3: bool;
  ok := true;
  havoc result;
  $2 := state.slots.len;
  $3 := (exists i#0: int :: {state.slots.at[i#0]} 0 <= i#0 && i#0 < $2 && state.slots.at[i#0] == $value);
  block3:
  result := $3;
  end:
}

// ---------- The invariant: assumed where a step begins, and checked where one ends

procedure Invariant.resume();
  // What types and acyclic heaps give
  ensures 0 <= self.table.len && self.table.len <= 18446744073709551615;
  ensures (forall i#0: int :: {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> 0 <= self.table.at[i#0] && self.table.at[i#0] <= 18446744073709551615);
  ensures 0 <= abs.slots.len;
  ensures (forall i#0: int :: {abs.slots.at[i#0]} 0 <= i#0 && i#0 < abs.slots.len ==> 0 <= abs.slots.at[i#0]);
  ensures 0 <= view.slots.len;
  ensures (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < view.slots.len ==> 0 <= view.slots.at[i#0]);
  // What is checked
  ensures Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at));
  ensures Replays(lin, seen, State.of(view.slots.len, view.slots.at));
  ensures abs.slots.len == self.table.len;
  ensures (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]);

// ---------- The steps. Each sets `at` to the point where its call waits next, or to -1 if it returns.

// line 42: self.table[key].swap(value, SeqCst)
procedure {:inline 1} Step.put.0(this: Op, start: Lin, $key: int, $value: int, $passed.in: bool, $modified.in: bool, $expected.in: int, my.point.in: Lin, my.vis.in: [Op]bool)
  returns (at: int, $passed: bool, $modified: bool, $expected: int, my.point: Lin, my.vis: [Op]bool)
  modifies abs.slots.at, lin, seen, self.table.at, view.slots.at;
{
  var $2: int, changed: bool, spec.ok: bool, spec.result: int, spec.state.slots.at: [int]int, tried.ok: bool, tried.result: int, tried.state.slots.at: [int]int;
  $passed, $modified, $expected, my.point, my.vis := $passed.in, $modified.in, $expected.in, my.point.in, my.vis.in;
  call Invariant.resume();
  assume this != nobody && 0 <= $key && $key <= 18446744073709551615 && 0 <= $value && $value <= 18446744073709551615 && $key < self.table.len;
  changed := false;
  assert $key < self.table.len; // obligation 22: no panic
  // line 42: self.table[key].swap(value, SeqCst)
  $2 := self.table.at[$key];
  self.table.at := self.table.at[$key := $value];
  // The call takes effect.
  assert !$modified; // obligation 23: a modifier passes #[lin] once
  call spec.ok, spec.result, spec.state.slots.at := Spec.put(abs.slots.len, abs.slots.at, $key, $value);
  assert spec.ok; // obligation 24: the specification does not panic
  $expected := spec.result;
  my.point, my.vis := lin, Lin.ops(lin);
  // By definition:
  assume State.admits(State.of(abs.slots.len, abs.slots.at), Label.of.put($key, $value, spec.result)) == spec.ok;
  assume spec.ok ==> State.after(State.of(abs.slots.len, abs.slots.at), Label.of.put($key, $value, spec.result)) == State.of(abs.slots.len, spec.state.slots.at);
  assert Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.put($key, $value, $expected)); // obligation 25: bookkeeping
  changed := !(forall k#0: int :: {spec.state.slots.at[k#0]} {abs.slots.at[k#0]} 0 <= k#0 && k#0 < abs.slots.len ==> spec.state.slots.at[k#0] == abs.slots.at[k#0]);
  // By definition:
  assume (State.of(abs.slots.len, spec.state.slots.at) == State.of(abs.slots.len, abs.slots.at)) == !changed;
  assert changed ==> !$passed; // obligation 26: a modifier passes #[lin] once
  $modified := changed;
  abs.slots.at := spec.state.slots.at;
  $passed := true;
  // line 42: self.table[key].swap(value, SeqCst)
  assert $passed; // obligation 27: the call has taken effect
  assert $expected == $2; // obligation 28: the specification's result
  at := (-1);
  end:
  if (changed) {
    // The watched call sees this one if its view clauses hold that way.
    call tried.ok, tried.result, tried.state.slots.at := Spec.put(view.slots.len, view.slots.at, $key, $value);
    assume State.admits(State.of(view.slots.len, view.slots.at), Label.of.put($key, $value, $expected)) == (tried.ok && tried.result == $expected);
    assume tried.ok ==> State.after(State.of(view.slots.len, view.slots.at), Label.of.put($key, $value, $expected)) == State.of(view.slots.len, tried.state.slots.at);
    if (State.admits(State.of(view.slots.len, view.slots.at), Label.of.put($key, $value, $expected)) && watched.at == 4 && view.slots.len == abs.slots.len && (forall i#0: int :: {tried.state.slots.at[i#0]} 0 <= i#0 && i#0 < watched.has.$key ==> tried.state.slots.at[i#0] != watched.has.$value) && (forall i#0: int :: {tried.state.slots.at[i#0]} {abs.slots.at[i#0]} watched.has.$key <= i#0 && i#0 < self.table.len ==> tried.state.slots.at[i#0] == abs.slots.at[i#0])) {
      view.slots.at := tried.state.slots.at;
      seen := seen[this := true];
    }
    lin := Lin.append(lin, this, Label.of.put($key, $value, $expected));
  }
  assert Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at)); // obligation 29: bookkeeping
  assert Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 30: bookkeeping
  assert (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]); // obligation 31: the object's clause
}

// line 49: self.table[key].load(SeqCst)
procedure {:inline 1} Step.get.0(this: Op, start: Lin, $key: int, $passed.in: bool, $modified: bool, $expected.in: int, my.point.in: Lin, my.vis.in: [Op]bool)
  returns (at: int, $passed: bool, $expected: int, my.point: Lin, my.vis: [Op]bool)
{
  var $1: int, spec.ok: bool, spec.result: int;
  $passed, $expected, my.point, my.vis := $passed.in, $expected.in, my.point.in, my.vis.in;
  call Invariant.resume();
  assume this != nobody && 0 <= $key && $key <= 18446744073709551615 && $key < self.table.len;
  assert $key < self.table.len; // obligation 32: no panic
  // line 49: self.table[key].load(SeqCst)
  $1 := self.table.at[$key];
  // The call takes effect.
  assert !$modified; // obligation 33: a modifier passes #[lin] once
  call spec.ok, spec.result := Spec.get(abs.slots.len, abs.slots.at, $key);
  assert spec.ok; // obligation 34: the specification does not panic
  $expected := spec.result;
  my.point, my.vis := lin, Lin.ops(lin);
  // By definition:
  assume State.admits(State.of(abs.slots.len, abs.slots.at), Label.of.get($key, spec.result)) == spec.ok;
  assume spec.ok ==> State.after(State.of(abs.slots.len, abs.slots.at), Label.of.get($key, spec.result)) == State.of(abs.slots.len, abs.slots.at);
  assert Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.get($key, $expected)); // obligation 35: bookkeeping
  $passed := true;
  // line 49: self.table[key].load(SeqCst)
  assert $passed; // obligation 36: the call has taken effect
  assert $expected == $1; // obligation 37: the specification's result
  at := (-1);
  end:
}

// line 53: pub fn has(&self, value: u64) -> bool {
procedure {:inline 1} Step.has.0(this: Op, $value: int)
  returns (at: int, $key: int)
  modifies seen, view.slots.at, view.slots.len, watched.at, watched.has.$key, watched.has.$value;
{
  call Invariant.resume();
  assume this != nobody && 0 <= $value && $value <= 18446744073709551615;
  // No clause holds the view back, so it takes in every modifier so far.
  if (this == watched) {
    view.slots.len, view.slots.at := abs.slots.len, abs.slots.at;
    seen := Lin.ops(lin);
  }
  $key := 0;
  if (this == watched) {
    watched.at := 4;
    watched.has.$key, watched.has.$value := $key, $value;
  }
  at := 1;
  end:
  assert Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 38: bookkeeping
}

// line 58: if self.table[key].load(SeqCst) == value {
procedure {:inline 1} Step.has.1(this: Op, start: Lin, $value: int, $key.in: int, $passed.in: bool, $modified: bool, $expected.in: bool, my.point.in: Lin, my.vis.in: [Op]bool)
  returns (at: int, $key: int, $passed: bool, $expected: bool, my.point: Lin, my.vis: [Op]bool)
  modifies watched.at, watched.has.$key, watched.has.$value;
{
  var $2: int, spec.ok: bool, spec.result: bool;
  $key, $passed, $expected, my.point, my.vis := $key.in, $passed.in, $expected.in, my.point.in, my.vis.in;
  call Invariant.resume();
  assume this != nobody && 0 <= $value && $value <= 18446744073709551615;
  if ($key < self.table.len) {
    // line 58: if self.table[key].load(SeqCst) == value {
    $2 := self.table.at[$key];
    if ($2 == $value) {
      // The call takes effect.
      assert !$modified; // obligation 39: a modifier passes #[lin] once
      call spec.ok, spec.result := Spec.has(view.slots.len, view.slots.at, $value);
      assert this == watched ==> spec.ok; // obligation 40: the specification does not panic
      $expected := spec.result;
      my.point, my.vis := lin, seen;
      // By definition:
      assume State.admits(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == spec.ok;
      assume spec.ok ==> State.after(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == State.of(view.slots.len, view.slots.at);
      assert this == watched ==> Level.monotonic(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.has($value, $expected)); // obligation 41: bookkeeping
      $passed := true;
      // line 59: return true;
      assert $passed; // obligation 42: the call has taken effect
      assert this == watched ==> $expected; // obligation 43: the specification's result
      at := (-1);
    } else {
      $key := $key + 1;
      if (this == watched) {
        watched.at := 4;
        watched.has.$key, watched.has.$value := $key, $value;
      }
      at := 1;
    }
  } else {
    // The call takes effect.
    assert !$modified; // obligation 44: a modifier passes #[lin] once
    call spec.ok, spec.result := Spec.has(view.slots.len, view.slots.at, $value);
    assert this == watched ==> spec.ok; // obligation 45: the specification does not panic
    $expected := spec.result;
    my.point, my.vis := lin, seen;
    // By definition:
    assume State.admits(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == spec.ok;
    assume spec.ok ==> State.after(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == State.of(view.slots.len, view.slots.at);
    assert this == watched ==> Level.monotonic(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.has($value, $expected)); // obligation 46: bookkeeping
    $passed := true;
    // line 62: false
    assert $passed; // obligation 47: the call has taken effect
    assert this == watched ==> !$expected; // obligation 48: the specification's result
    at := (-1);
  }
  end:
}

// ---------- The checks

// line 34: pub fn new(size: usize) -> Self {
procedure Check.new($size: int)
  modifies abs.slots.at, abs.slots.len, lin, seen, self.table.at, view.slots.at, view.slots.len;
{
  var $1.at: [int]int, $1.len: int, spec.ok: bool, spec.result.slots.at: [int]int, spec.result.slots.len: int, this: Op;
  // No call has been made, and no node allocated.
  lin := Lin.empty;
  assume this != nobody && 0 <= $size && $size <= 18446744073709551615;
  call spec.ok, spec.result.slots.len, spec.result.slots.at := Spec.new($size);
  assert spec.ok; // obligation 0: the specification does not panic
  abs.slots.len, abs.slots.at := spec.result.slots.len, spec.result.slots.at;
  // By definition:
  assume State.initial == State.of(abs.slots.len, abs.slots.at);
  view.slots.len, view.slots.at := abs.slots.len, abs.slots.at;
  seen := Lin.ops(lin);
  $1.len, $1.at := $size, (lambda i#0: int :: 0);
  assume self.table.len == $1.len;
  self.table.at := $1.at;
  end:
  assert Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at)); // obligation 1: bookkeeping
  assert Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 2: bookkeeping
  assert abs.slots.len == self.table.len; // obligation 3: the object's clause
  assert (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]); // obligation 4: the object's clause
}

// line 42: self.table[key].swap(value, SeqCst)
procedure Check.put.0()
  modifies abs.slots.at, lin, seen, self.table.at, view.slots.at;
{
  var $expected: int, $key: int, $modified: bool, $opened: bool, $passed: bool, $value: int, at: int, my.point: Lin, my.vis: [Op]bool, start: Lin, this: Op;
  assume Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened;
  // Another call waits somewhere.
  assume other != this;
  assume other.at == 1 ==> Lin.prefix(other.put.start, lin) && !other.put.$passed && !other.put.$modified && !Lin.ops(lin)[other] && !other.put.$opened && other != nobody && 0 <= other.put.$key && other.put.$key <= 18446744073709551615 && 0 <= other.put.$value && other.put.$value <= 18446744073709551615 && other.put.$key < self.table.len;
  assume other.at == 2 ==> Lin.prefix(other.get.start, lin) && !other.get.$passed && !other.get.$modified && !Lin.ops(lin)[other] && !other.get.$opened && other != nobody && 0 <= other.get.$key && other.get.$key <= 18446744073709551615 && other.get.$key < self.table.len;
  assume other.at == 3 ==> Lin.prefix(other.has.start, lin) && !other.has.$passed && !other.has.$modified && !Lin.ops(lin)[other] && !other.has.$opened && other != nobody && 0 <= other.has.$value && other.has.$value <= 18446744073709551615;
  assume other.at == 4 ==> Lin.prefix(other.has.start, lin) && !other.has.$passed && !other.has.$modified && !Lin.ops(lin)[other] && (other == watched ==> watched.at == 4 && watched.has.$key == other.has.$key && watched.has.$value == other.has.$value && Sees(seen, other.has.start)) && 0 <= other.has.$key && other.has.$key <= self.table.len && (other == watched ==> view.slots.len == abs.slots.len) && (other == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < other.has.$key ==> view.slots.at[i#0] != other.has.$value)) && (other == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} other.has.$key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0])) && other != nobody && 0 <= other.has.$value && other.has.$value <= 18446744073709551615;
  call at, $passed, $modified, $expected, my.point, my.vis := Step.put.0(this, start, $key, $value, $passed, $modified, $expected, my.point, my.vis);
  // What held of the other call still does.
  if (other.at == 1) {
    assert Lin.prefix(other.put.start, lin) && !other.put.$passed && !other.put.$modified && !Lin.ops(lin)[other] && !other.put.$opened; // obligation 5: bookkeeping
  }
  if (other.at == 2) {
    assert Lin.prefix(other.get.start, lin) && !other.get.$passed && !other.get.$modified && !Lin.ops(lin)[other] && !other.get.$opened; // obligation 6: bookkeeping
  }
  if (other.at == 3) {
    assert Lin.prefix(other.has.start, lin) && !other.has.$passed && !other.has.$modified && !Lin.ops(lin)[other] && !other.has.$opened; // obligation 7: bookkeeping
  }
  if (other.at == 4) {
    assert Lin.prefix(other.has.start, lin) && !other.has.$passed && !other.has.$modified && !Lin.ops(lin)[other] && (other == watched ==> watched.at == 4 && watched.has.$key == other.has.$key && watched.has.$value == other.has.$value && Sees(seen, other.has.start)); // obligation 8: bookkeeping
    assert other == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < other.has.$key ==> view.slots.at[i#0] != other.has.$value); // obligation 9: the user's clause
    assert other == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} other.has.$key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0]); // obligation 10: the user's clause
  }
}

// line 49: self.table[key].load(SeqCst)
procedure Check.get.0()
{
  var $expected: int, $key: int, $modified: bool, $opened: bool, $passed: bool, at: int, my.point: Lin, my.vis: [Op]bool, start: Lin, this: Op;
  assume Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened;
  call at, $passed, $expected, my.point, my.vis := Step.get.0(this, start, $key, $passed, $modified, $expected, my.point, my.vis);
}

// line 53: pub fn has(&self, value: u64) -> bool {
procedure Check.has.0()
  modifies seen, view.slots.at, view.slots.len, watched.at, watched.has.$key, watched.has.$value;
{
  var $key: int, $modified: bool, $opened: bool, $passed: bool, $value: int, at: int, start: Lin, this: Op;
  assume Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened;
  call at, $key := Step.has.0(this, $value);
  if (at == 1) {
    assert Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && (this == watched ==> watched.at == 4 && watched.has.$key == $key && watched.has.$value == $value && Sees(seen, start)); // obligation 11: bookkeeping
    assert 0 <= $key; // obligation 12: the user's clause
    assert $key <= self.table.len; // obligation 13: the user's clause
    assert this == watched ==> view.slots.len == abs.slots.len; // obligation 14: the user's clause
    assert this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < $key ==> view.slots.at[i#0] != $value); // obligation 15: the user's clause
    assert this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} $key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0]); // obligation 16: the user's clause
  }
}

// line 58: if self.table[key].load(SeqCst) == value {
procedure Check.has.1()
  modifies watched.at, watched.has.$key, watched.has.$value;
{
  var $expected: bool, $key: int, $modified: bool, $passed: bool, $value: int, at: int, my.point: Lin, my.vis: [Op]bool, start: Lin, this: Op;
  assume Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && (this == watched ==> watched.at == 4 && watched.has.$key == $key && watched.has.$value == $value && Sees(seen, start));
  assume 0 <= $key;
  assume $key <= self.table.len;
  assume this == watched ==> view.slots.len == abs.slots.len;
  assume this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < $key ==> view.slots.at[i#0] != $value);
  assume this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} $key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0]);
  call at, $key, $passed, $expected, my.point, my.vis := Step.has.1(this, start, $value, $key, $passed, $modified, $expected, my.point, my.vis);
  if (at == 1) {
    assert Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && (this == watched ==> watched.at == 4 && watched.has.$key == $key && watched.has.$value == $value && Sees(seen, start)); // obligation 17: bookkeeping
    assert 0 <= $key; // obligation 18: the user's clause
    assert $key <= self.table.len; // obligation 19: the user's clause
    assert this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < $key ==> view.slots.at[i#0] != $value); // obligation 20: the user's clause
    assert this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} $key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0]); // obligation 21: the user's clause
  }
}


