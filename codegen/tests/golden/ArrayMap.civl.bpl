// ---------- The object, the specification's state `abs`, and their ghosts

var {:layer 1,2} lin: Lin;  // the modifiers that have taken effect, in order
var {:layer 1,1} abs.slots.at: [int]int;
var {:layer 1,1} abs.slots.len: int;
var {:layer 1,1} seen: [Op]bool;
var {:layer 1,1} self.table.at: [int]int;
var {:layer 1,1} view.slots.at: [int]int;
var {:layer 1,1} view.slots.len: int;
var {:layer 1,1} watched.at: int;
var {:layer 1,1} watched.has.$key: int;
var {:layer 1,1} watched.has.$value: int;
const self.table.len: int;
const watched: Op;

function State.of(int, [int]int): State;
function Label.of.put(int, int, int): Label;
function Label.of.get(int, int): Label;
function Label.of.has(int, bool): Label;

// ---------- The sequential specification

// line 12: pub fn new(size: usize) -> Self {
procedure {:layer 1} {:inline 1} Spec.new($size: int)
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
procedure {:layer 1} {:inline 1} Spec.put(state.slots.len: int, state.slots.at.in: [int]int, $key: int, $value: int)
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
procedure {:layer 1} {:inline 1} Spec.get(state.slots.len: int, state.slots.at: [int]int, $key: int)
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
procedure {:layer 1} {:inline 1} Spec.has(state.slots.len: int, state.slots.at: [int]int, $value: int)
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

procedure {:layer 1} Invariant.resume();
  // What types and acyclic heaps give
  ensures {:layer 1} 0 <= self.table.len && self.table.len <= 18446744073709551615;
  ensures {:layer 1} (forall i#0: int :: {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> 0 <= self.table.at[i#0] && self.table.at[i#0] <= 18446744073709551615);
  ensures {:layer 1} 0 <= abs.slots.len;
  ensures {:layer 1} (forall i#0: int :: {abs.slots.at[i#0]} 0 <= i#0 && i#0 < abs.slots.len ==> 0 <= abs.slots.at[i#0]);
  ensures {:layer 1} 0 <= view.slots.len;
  ensures {:layer 1} (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < view.slots.len ==> 0 <= view.slots.at[i#0]);
  // What is checked
  ensures {:layer 1} Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at));
  ensures {:layer 1} Replays(lin, seen, State.of(view.slots.len, view.slots.at));
  ensures {:layer 1} abs.slots.len == self.table.len;
  ensures {:layer 1} (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]);

// ---------- The steps. Each sets `at` to the point where its call waits next, or to -1 if it returns.

// line 42: self.table[key].swap(value, SeqCst)
procedure {:layer 1} {:inline 1} Step.put.0(this: Op, start: Lin, $key: int, $value: int, $passed.in: bool, $modified.in: bool, $expected.in: int, my.point.in: Lin, my.vis.in: [Op]bool)
  returns (at: int, $passed: bool, $modified: bool, $expected: int, my.point: Lin, my.vis: [Op]bool)
  modifies abs.slots.at, lin, seen, self.table.at, view.slots.at;
{
  var $2: int, changed: bool, spec.ok: bool, spec.result: int, spec.state.slots.at: [int]int, tried.ok: bool, tried.result: int, tried.state.slots.at: [int]int;
  $passed, $modified, $expected, my.point, my.vis := $passed.in, $modified.in, $expected.in, my.point.in, my.vis.in;
  call Invariant.resume();
  assume this != nobody && 0 <= $key && $key <= 18446744073709551615 && 0 <= $value && $value <= 18446744073709551615 && $key < self.table.len;
  changed := false;
  assert {:layer 1} $key < self.table.len; // obligation 28: no panic
  // line 42: self.table[key].swap(value, SeqCst)
  $2 := self.table.at[$key];
  self.table.at := self.table.at[$key := $value];
  // The call takes effect.
  assert {:layer 1} !$modified; // obligation 29: a modifier passes #[lin] once
  call spec.ok, spec.result, spec.state.slots.at := Spec.put(abs.slots.len, abs.slots.at, $key, $value);
  assert {:layer 1} spec.ok; // obligation 30: the specification does not panic
  $expected := spec.result;
  my.point, my.vis := lin, Lin.ops(lin);
  // By definition:
  assume State.admits(State.of(abs.slots.len, abs.slots.at), Label.of.put($key, $value, spec.result)) == spec.ok;
  assume spec.ok ==> State.after(State.of(abs.slots.len, abs.slots.at), Label.of.put($key, $value, spec.result)) == State.of(abs.slots.len, spec.state.slots.at);
  assert {:layer 1} Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.put($key, $value, $expected)); // obligation 31: bookkeeping
  changed := !(forall k#0: int :: {spec.state.slots.at[k#0]} {abs.slots.at[k#0]} 0 <= k#0 && k#0 < abs.slots.len ==> spec.state.slots.at[k#0] == abs.slots.at[k#0]);
  // By definition:
  assume (State.of(abs.slots.len, spec.state.slots.at) == State.of(abs.slots.len, abs.slots.at)) == !changed;
  assert {:layer 1} changed ==> !$passed; // obligation 32: a modifier passes #[lin] once
  $modified := changed;
  abs.slots.at := spec.state.slots.at;
  $passed := true;
  // line 42: self.table[key].swap(value, SeqCst)
  assert {:layer 1} {:subsumption 2} $passed; // obligation 33: the call has taken effect
  assert {:layer 1} {:subsumption 2} $expected == $2; // obligation 34: the specification's result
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
  assert {:layer 1} Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at)); // obligation 35: bookkeeping
  assert {:layer 1} Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 36: bookkeeping
  assert {:layer 1} (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]); // obligation 37: the object's clause
}

// line 49: self.table[key].load(SeqCst)
procedure {:layer 1} {:inline 1} Step.get.0(this: Op, start: Lin, $key: int, $passed.in: bool, $modified: bool, $expected.in: int, my.point.in: Lin, my.vis.in: [Op]bool)
  returns (at: int, $passed: bool, $expected: int, my.point: Lin, my.vis: [Op]bool)
{
  var $1: int, spec.ok: bool, spec.result: int;
  $passed, $expected, my.point, my.vis := $passed.in, $expected.in, my.point.in, my.vis.in;
  call Invariant.resume();
  assume this != nobody && 0 <= $key && $key <= 18446744073709551615 && $key < self.table.len;
  assert {:layer 1} $key < self.table.len; // obligation 38: no panic
  // line 49: self.table[key].load(SeqCst)
  $1 := self.table.at[$key];
  // The call takes effect.
  assert {:layer 1} !$modified; // obligation 39: a modifier passes #[lin] once
  call spec.ok, spec.result := Spec.get(abs.slots.len, abs.slots.at, $key);
  assert {:layer 1} spec.ok; // obligation 40: the specification does not panic
  $expected := spec.result;
  my.point, my.vis := lin, Lin.ops(lin);
  // By definition:
  assume State.admits(State.of(abs.slots.len, abs.slots.at), Label.of.get($key, spec.result)) == spec.ok;
  assume spec.ok ==> State.after(State.of(abs.slots.len, abs.slots.at), Label.of.get($key, spec.result)) == State.of(abs.slots.len, abs.slots.at);
  assert {:layer 1} Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.get($key, $expected)); // obligation 41: bookkeeping
  $passed := true;
  // line 49: self.table[key].load(SeqCst)
  assert {:layer 1} {:subsumption 2} $passed; // obligation 42: the call has taken effect
  assert {:layer 1} {:subsumption 2} $expected == $1; // obligation 43: the specification's result
  at := (-1);
  end:
}

// line 53: pub fn has(&self, value: u64) -> bool {
procedure {:layer 1} {:inline 1} Step.has.0(this: Op, $value: int)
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
  assert {:layer 1} Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 44: bookkeeping
}

// line 58: if self.table[key].load(SeqCst) == value {
procedure {:layer 1} {:inline 1} Step.has.1(this: Op, start: Lin, $value: int, $key.in: int, $passed.in: bool, $modified: bool, $expected.in: bool, my.point.in: Lin, my.vis.in: [Op]bool)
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
      assert {:layer 1} !$modified; // obligation 45: a modifier passes #[lin] once
      call spec.ok, spec.result := Spec.has(view.slots.len, view.slots.at, $value);
      assert {:layer 1} this == watched ==> spec.ok; // obligation 46: the specification does not panic
      $expected := spec.result;
      my.point, my.vis := lin, seen;
      // By definition:
      assume State.admits(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == spec.ok;
      assume spec.ok ==> State.after(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == State.of(view.slots.len, view.slots.at);
      assert {:layer 1} this == watched ==> Level.monotonic(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.has($value, $expected)); // obligation 47: bookkeeping
      $passed := true;
      // line 59: return true;
      assert {:layer 1} {:subsumption 2} $passed; // obligation 48: the call has taken effect
      assert {:layer 1} {:subsumption 2} this == watched ==> $expected; // obligation 49: the specification's result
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
    assert {:layer 1} !$modified; // obligation 50: a modifier passes #[lin] once
    call spec.ok, spec.result := Spec.has(view.slots.len, view.slots.at, $value);
    assert {:layer 1} this == watched ==> spec.ok; // obligation 51: the specification does not panic
    $expected := spec.result;
    my.point, my.vis := lin, seen;
    // By definition:
    assume State.admits(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == spec.ok;
    assume spec.ok ==> State.after(State.of(view.slots.len, view.slots.at), Label.of.has($value, spec.result)) == State.of(view.slots.len, view.slots.at);
    assert {:layer 1} this == watched ==> Level.monotonic(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.has($value, $expected)); // obligation 52: bookkeeping
    $passed := true;
    // line 62: false
    assert {:layer 1} {:subsumption 2} $passed; // obligation 53: the call has taken effect
    assert {:layer 1} {:subsumption 2} this == watched ==> !$expected; // obligation 54: the specification's result
    at := (-1);
  }
  end:
}

// ---------- The checks

// line 34: pub fn new(size: usize) -> Self {
procedure {:layer 1} Check.new($size: int)
  modifies abs.slots.at, abs.slots.len, lin, seen, self.table.at, view.slots.at, view.slots.len;
{
  var $1.at: [int]int, $1.len: int, spec.ok: bool, spec.result.slots.at: [int]int, spec.result.slots.len: int, this: Op;
  // No call has been made, and no node allocated.
  lin := Lin.empty;
  assume this != nobody && 0 <= $size && $size <= 18446744073709551615;
  call spec.ok, spec.result.slots.len, spec.result.slots.at := Spec.new($size);
  assert {:layer 1} spec.ok; // obligation 23: the specification does not panic
  abs.slots.len, abs.slots.at := spec.result.slots.len, spec.result.slots.at;
  // By definition:
  assume State.initial == State.of(abs.slots.len, abs.slots.at);
  view.slots.len, view.slots.at := abs.slots.len, abs.slots.at;
  seen := Lin.ops(lin);
  $1.len, $1.at := $size, (lambda i#0: int :: 0);
  assume self.table.len == $1.len;
  self.table.at := $1.at;
  end:
  assert {:layer 1} Replays(lin, Lin.ops(lin), State.of(abs.slots.len, abs.slots.at)); // obligation 24: bookkeeping
  assert {:layer 1} Replays(lin, seen, State.of(view.slots.len, view.slots.at)); // obligation 25: bookkeeping
  assert {:layer 1} abs.slots.len == self.table.len; // obligation 26: the object's clause
  assert {:layer 1} (forall i#0: int :: {abs.slots.at[i#0]} {self.table.at[i#0]} 0 <= i#0 && i#0 < self.table.len ==> abs.slots.at[i#0] == self.table.at[i#0]); // obligation 27: the object's clause
}

// ---------- The methods, each with the atomic action that it refines

procedure {:atomic} {:layer 2} Absolute.put({:linear "op"} this: Op, start: Lin, $key: int, $value: int)
  returns ($expected: int, my.point: Lin, my.vis: [Op]bool)
  modifies lin, acted, point, vis, labels;
{
  assume Lin.prefix(my.point, lin) && Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.put($key, $value, $expected));
  if (Modifies(my.point, my.vis, Label.of.put($key, $value, $expected))) {
    assume my.point == lin;
    lin := Lin.append(lin, this, Label.of.put($key, $value, $expected));
  }
  acted[this] := true;
  point[this] := my.point;
  vis[this] := my.vis;
  labels[this] := Label.of.put($key, $value, $expected);
}

procedure {:yields} {:layer 1} {:refines "Absolute.put"} Method.put({:linear "op"} this: Op, start: Lin, $key: int, $value: int)
  returns ({:layer 1} $expected: int, {:layer 1} my.point: Lin, {:layer 1} my.vis: [Op]bool)
  requires {:layer 1} Lin.prefix(start, lin) && true && true && !Lin.ops(lin)[this] && true; // obligation 0: bookkeeping
{
  var {:layer 1} $modified: bool, $opened: bool, $passed: bool, at: int;
  at, $passed, $modified, $opened := 0, false, false, false;
  yield;
  assume at == 0 ==> this != nobody && 0 <= $key && $key <= 18446744073709551615 && 0 <= $value && $value <= 18446744073709551615 && $key < self.table.len;
  assert {:layer 1} at == 0 && !$modified; // obligation 1: bookkeeping
  assert {:layer 1} at == 0 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened; // obligation 2: bookkeeping
  if (at == 0) {
    // line 42: self.table[key].swap(value, SeqCst)
    call at, $passed, $modified, $expected, my.point, my.vis := Step.put.0(this, start, $key, $value, $passed, $modified, $expected, my.point, my.vis);
    if ($modified || at == (-1)) {
      call Execution.record(this, my.point, my.vis, Label.of.put($key, $value, $expected));
    }
  }
  assert {:layer 1} at == -1;
  yield;
}

procedure {:atomic} {:layer 2} Absolute.get({:linear "op"} this: Op, start: Lin, $key: int)
  returns ($expected: int, my.point: Lin, my.vis: [Op]bool)
  modifies lin, acted, point, vis, labels;
{
  assume Lin.prefix(my.point, lin) && Level.absolute(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.get($key, $expected)) && !Modifies(my.point, my.vis, Label.of.get($key, $expected));
  acted[this] := true;
  point[this] := my.point;
  vis[this] := my.vis;
  labels[this] := Label.of.get($key, $expected);
}

procedure {:yields} {:layer 1} {:refines "Absolute.get"} Method.get({:linear "op"} this: Op, start: Lin, $key: int)
  returns ({:layer 1} $expected: int, {:layer 1} my.point: Lin, {:layer 1} my.vis: [Op]bool)
  requires {:layer 1} Lin.prefix(start, lin) && true && true && !Lin.ops(lin)[this] && true; // obligation 3: bookkeeping
{
  var {:layer 1} $modified: bool, $opened: bool, $passed: bool, at: int;
  at, $passed, $modified, $opened := 0, false, false, false;
  yield;
  assume at == 0 ==> this != nobody && 0 <= $key && $key <= 18446744073709551615 && $key < self.table.len;
  assert {:layer 1} at == 0 && !$modified; // obligation 4: bookkeeping
  assert {:layer 1} at == 0 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened; // obligation 5: bookkeeping
  if (at == 0) {
    // line 49: self.table[key].load(SeqCst)
    call at, $passed, $expected, my.point, my.vis := Step.get.0(this, start, $key, $passed, $modified, $expected, my.point, my.vis);
    if ($modified || at == (-1)) {
      call Execution.record(this, my.point, my.vis, Label.of.get($key, $expected));
    }
  }
  assert {:layer 1} at == -1;
  yield;
}

procedure {:atomic} {:layer 2} Monotonic.has({:linear "op"} this: Op, start: Lin, $value: int)
  returns ($expected: bool, my.point: Lin, my.vis: [Op]bool)
  modifies lin, acted, point, vis, labels;
{
  assume this == watched ==> Lin.prefix(my.point, lin) && Level.monotonic(start, my.point, my.vis) && Explains(my.point, my.vis, Label.of.has($value, $expected)) && !Modifies(my.point, my.vis, Label.of.has($value, $expected));
  acted[this] := true;
  point[this] := my.point;
  vis[this] := my.vis;
  labels[this] := Label.of.has($value, $expected);
}

procedure {:yields} {:layer 1} {:refines "Monotonic.has"} Method.has({:linear "op"} this: Op, start: Lin, $value: int)
  returns ({:layer 1} $expected: bool, {:layer 1} my.point: Lin, {:layer 1} my.vis: [Op]bool)
  requires {:layer 1} Lin.prefix(start, lin) && true && true && !Lin.ops(lin)[this] && true; // obligation 6: bookkeeping
{
  var {:layer 1} $key: int, $modified: bool, $opened: bool, $passed: bool, at: int;
  at, $passed, $modified, $opened := 0, false, false, false;
  while (true)
    invariant {:layer 1} (at == 0 || at == 1) && !$modified; // obligation 7: bookkeeping
    invariant {:layer 1} at == 0 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened; // obligation 8: bookkeeping
    invariant {:layer 1} at == 1 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && (this == watched ==> watched.at == 4 && watched.has.$key == $key && watched.has.$value == $value && Sees(seen, start)); // obligation 9: bookkeeping
    invariant {:layer 1} at == 1 ==> 0 <= $key; // obligation 10: the user's clause
    invariant {:layer 1} at == 1 ==> $key <= self.table.len; // obligation 11: the user's clause
    invariant {:layer 1} at == 1 ==> (this == watched ==> view.slots.len == abs.slots.len); // obligation 12: the user's clause
    invariant {:layer 1} at == 1 ==> (this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < $key ==> view.slots.at[i#0] != $value)); // obligation 13: the user's clause
    invariant {:layer 1} at == 1 ==> (this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} $key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0])); // obligation 14: the user's clause
  {
    yield;
    assume at == 0 ==> this != nobody && 0 <= $value && $value <= 18446744073709551615;
    assume at == 1 ==> this != nobody && 0 <= $value && $value <= 18446744073709551615;
    assert {:layer 1} (at == 0 || at == 1) && !$modified; // obligation 15: bookkeeping
    assert {:layer 1} at == 0 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && !$opened; // obligation 16: bookkeeping
    assert {:layer 1} at == 1 ==> Lin.prefix(start, lin) && !$passed && !$modified && !Lin.ops(lin)[this] && (this == watched ==> watched.at == 4 && watched.has.$key == $key && watched.has.$value == $value && Sees(seen, start)); // obligation 17: bookkeeping
    assert {:layer 1} at == 1 ==> 0 <= $key; // obligation 18: the user's clause
    assert {:layer 1} at == 1 ==> $key <= self.table.len; // obligation 19: the user's clause
    assert {:layer 1} at == 1 ==> (this == watched ==> view.slots.len == abs.slots.len); // obligation 20: the user's clause
    assert {:layer 1} at == 1 ==> (this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} 0 <= i#0 && i#0 < $key ==> view.slots.at[i#0] != $value)); // obligation 21: the user's clause
    assert {:layer 1} at == 1 ==> (this == watched ==> (forall i#0: int :: {view.slots.at[i#0]} {abs.slots.at[i#0]} $key <= i#0 && i#0 < self.table.len ==> view.slots.at[i#0] == abs.slots.at[i#0])); // obligation 22: the user's clause
    if (at == 0) {
      // line 53: pub fn has(&self, value: u64) -> bool {
      call at, $key := Step.has.0(this, $value);
    } else if (at == 1) {
      // line 58: if self.table[key].load(SeqCst) == value {
      call at, $key, $passed, $expected, my.point, my.vis := Step.has.1(this, start, $value, $key, $passed, $modified, $expected, my.point, my.vis);
      if ($modified || at == (-1)) {
        call Execution.record(this, my.point, my.vis, Label.of.has($value, $expected));
      }
    }
    if (at == -1) { break; }
  }
  assert {:layer 1} at == -1;
  yield;
}


