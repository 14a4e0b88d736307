// ---------- The atomic specification is consistent
//
// The system starts as `Initial` says and takes the `Step.*` in any order. Each keeps
// `Invariant`, from which the `Theorem.*` follow for all operations a, b and c.
//
// `Call`, `Return`, `Execution.record` and their variables are those of the theory: the tests take
// its text, drop CIVL's attributes, and have Boogie inline the procedures.

var lin: Lin;

// What each operation's thread knows.
var starts: [Op]Lin;  // what `Call` gave it
const absolute: OpSet;  // its method is absolute, and otherwise monotonic

// The order of the actions, which only breaks ties between read-only operations.
var clock: int;
var time: [Op]int;

function {:inline} Level(this: Op, start: Lin, before: Lin, sees: OpSet): bool {
  if absolute[this] then Level.absolute(start, before, sees) else Level.monotonic(start, before, sees)
}

// No trigger fires on mere membership and makes a new set, or comparing two sets would never end.
function {:inline} Invariant(
  lin: Lin, called: OpSet, acted: OpSet, returned: OpSet, starts: [Op]Lin, hb: [Op]OpSet,
  point: [Op]Lin, vis: [Op]OpSet, labels: [Op]Label, clock: int, time: [Op]int
): bool {
  Replay.legal(lin, Lin.ops(lin)) && Lin.modifiers(lin)
  && Subset(returned, acted) && Subset(Lin.ops(lin), acted) && Subset(acted, called)
  && (forall o: Op :: {starts[o]} called[o] ==> Lin.prefix(starts[o], lin))
  && (forall o: Op :: {point[o]} acted[o]
    ==> Lin.prefix(point[o], lin) && Level(o, starts[o], point[o], vis[o]) && Explains(point[o], vis[o], labels[o])
      && (Lin.ops(lin)[o] <==> Modifies(point[o], vis[o], labels[o]))
      && (Lin.ops(lin)[o] ==> Lin.prefix(Lin.append(point[o], o, labels[o]), lin)))
  && (forall o: Op :: {time[o]} acted[o] ==> time[o] < clock)
  && (forall a: Op, b: Op :: {time[a], time[b]} acted[a] && acted[b] && a != b ==> time[a] != time[b])
  && (forall a: Op, b: Op :: {hb[b][a]} called[b] && hb[b][a]
    ==> returned[a] && (Lin.ops(lin)[a] ==> Lin.ops(starts[b])[a]) && (acted[b] ==> time[a] < time[b]))
  && (forall a: Op, b: Op :: {point[a], starts[b]} called[b] && hb[b][a] ==> Lin.prefix(point[a], starts[b]))
}

// ---------- The system

procedure Initial()
  requires lin == Lin.empty && (forall o: Op :: {called[o]} {acted[o]} {returned[o]} !called[o] && !acted[o] && !returned[o]);
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
{
}

procedure Step.call(this: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  modifies called, hb, starts;
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures called[this] && !acted[this] && hb[this] == returned;
{
  var start: Lin;
  call start := Call(this);
  starts[this] := start;
  call Proof.prefix.self(lin);
}

// A method's one action. It may choose any `before`, `sees` and `l` that meet the conditions.
procedure Step.act(this: Op, before: Lin, sees: OpSet, l: Label)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  requires called[this] && !acted[this];
  requires Lin.prefix(before, lin) && Level(this, starts[this], before, sees) && Explains(before, sees, l);
  requires Modifies(before, sees, l) ==> absolute[this] && before == lin;
  modifies lin, point, vis, labels, acted, clock, time;
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures acted[this] && labels[this] == l && lin == (if Modifies(before, sees, l) then Lin.append(old(lin), this, l) else old(lin));
{
  if (Modifies(before, sees, l)) {
    call Proof.replay.see(lin, this, l, sees);
    lin := Lin.append(lin, this, l);
  }
  call Execution.record(this, before, sees, l);
  time[this], clock := clock, clock + 1;
}

// A call that passed no mark acts as it returns, and stands at the last instant at which its result was right.
procedure Step.looking.back(this: Op, l: Label)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  requires called[this] && !acted[this] && Could(starts[this], lin, l);
  modifies lin, point, vis, labels, acted, clock, time;
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures lin == old(lin) && acted[this] && labels[this] == l;
{
  call Proof.could.moment(starts[this], lin, l);
  call Proof.sees.prefix(starts[this], Moment(lin, l));
  call Step.act(this, Moment(lin, l), Lin.ops(Moment(lin, l)), l);
}

// Just before or after its own action, a call may take that of a pending modifier.
procedure Step.help(partner: Op, l: Label)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  requires called[partner] && !acted[partner] && absolute[partner];
  requires Explains(lin, Lin.ops(lin), l) && Modifies(lin, Lin.ops(lin), l);
  modifies lin, point, vis, labels, acted, clock, time;
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures lin == Lin.append(old(lin), partner, l);
{
  call Proof.prefix.self(lin);
  assert Lin.prefix(starts[partner], lin);
  call Step.act(partner, lin, Lin.ops(lin), l);
}

procedure Step.return(this: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  requires acted[this];
  modifies returned;
  ensures Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
{
  call Return(this);
}

// ---------- The order of all operations that have acted

// By point. At one point the read-only operations come first, and then the modifier.
function {:inline} Before(a: Op, b: Op, lin: Lin, point: [Op]Lin, time: [Op]int): bool {
  Lin.length(point[a]) < Lin.length(point[b])
  || (Lin.length(point[a]) == Lin.length(point[b]) && !Lin.ops(lin)[a] && (Lin.ops(lin)[b] || time[a] < time[b]))
}

// A prefix holds the operations whose positions are below its length.
procedure {:decreases Lin.size(q)} Prefix.positions(p: Lin, q: Lin, o: Op)
  ensures Lin.prefix(p, q) ==> Lin.length(p) <= Lin.length(q);
  ensures Lin.prefix(p, q) && Lin.distinct(q) ==> (Lin.ops(p)[o] <==> Lin.ops(q)[o] && Lin.position(q, o) < Lin.length(p));
{
  call Proof.position.bound(q, o);
  if (q != Lin.empty) { call Prefix.positions(p, Lin.front(q), o); }
}

procedure {:decreases Lin.size(q)} Prefix.last(p: Lin, o: Op, l: Label, q: Lin)
  ensures Lin.prefix(Lin.append(p, o, l), q) && Lin.distinct(q)
    ==> Lin.ops(q)[o] && Lin.position(q, o) == Lin.length(p) && Lin.label(q, o) == l;
{
  if (q != Lin.empty) { call Prefix.last(p, o, l, Lin.front(q)); }
}

procedure {:decreases Lin.size(q)} Position.unique(q: Lin, a: Op, b: Op)
  ensures Lin.ops(q)[a] && Lin.ops(q)[b] && Lin.position(q, a) == Lin.position(q, b) ==> a == b;
{
  if (q != Lin.empty) {
    call Proof.position.bound(Lin.front(q), a);
    call Proof.position.bound(Lin.front(q), b);
    call Position.unique(Lin.front(q), a, b);
  }
}

// ---------- The theorems

// What a method may assume, from its call until its action.
procedure Theorem.pending(a: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures called[a] && !acted[a] ==> Lin.prefix(starts[a], lin) && !Lin.ops(lin)[a];
{
}

// `lin` holds just the operations that changed the state, each with its real label.
procedure Theorem.modifiers(a: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures Lin.ops(lin)[a] <==> acted[a] && Modifies(point[a], vis[a], labels[a]);
  ensures Lin.ops(lin)[a] ==> Lin.label(lin, a) == labels[a] && Lin.position(lin, a) == Lin.length(point[a]);
{
  call Prefix.last(point[a], a, labels[a], lin);
}

// A call that finds itself in `lin` with its own label has been acted for, and may return.
procedure Theorem.helped(a: Op, l: Label)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures Lin.ops(lin)[a] && Lin.label(lin, a) == l ==> acted[a] && labels[a] == l;
{
  call Theorem.modifiers(a);
}

// `Before` is a strict total order. It orders the modifiers as `lin` does, and puts each operation at its point.
procedure Theorem.order(a: Op, b: Op, c: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures !Before(a, a, lin, point, time);
  ensures Before(a, b, lin, point, time) && Before(b, c, lin, point, time) ==> Before(a, c, lin, point, time);
  ensures acted[a] && acted[b] && a != b ==> Before(a, b, lin, point, time) || Before(b, a, lin, point, time);
  ensures Lin.ops(lin)[a] && Lin.ops(lin)[b] ==> (Before(a, b, lin, point, time) <==> Lin.before(lin, a, b));
  ensures acted[b] ==> (Lin.ops(point[b])[a] <==> Lin.ops(lin)[a] && Before(a, b, lin, point, time));
{
  call Theorem.modifiers(a);
  call Theorem.modifiers(b);
  call Position.unique(lin, a, b);
  call Prefix.positions(point[b], lin, a);
}

// The order holds each operation that has returned, and respects returns-before.
procedure Theorem.hb(a: Op, b: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures returned[a] ==> acted[a];
  ensures acted[b] && hb[b][a] ==> acted[a] && Before(a, b, lin, point, time);
{
  call Theorem.order(a, b, b);
  call Prefix.holds.less(starts[b], point[b]);
  call Prefix.transitive(point[a], starts[b], point[b]);
  call Prefix.positions(point[a], point[b], a);
}

// An operation sees only earlier modifiers. An absolute one sees them all.
procedure Theorem.vis(a: Op, b: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures acted[b] && vis[b][a] ==> Lin.ops(lin)[a] && Before(a, b, lin, point, time);
  ensures acted[b] && absolute[b] && Lin.ops(lin)[a] && Before(a, b, lin, point, time) ==> vis[b][a];
{
  call Theorem.order(a, b, b);
}

// At either level, b sees each modifier that returned before it was called, and all that any such operation saw.
procedure Theorem.monotonic(a: Op, b: Op, c: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures acted[b] && hb[b][a] && Lin.ops(lin)[a] ==> vis[b][a];
  ensures acted[b] && hb[b][a] && vis[a][c] ==> vis[b][c];
{
  call Prefix.holds.less(point[a], starts[b]);
  call Prefix.holds.less(starts[b], point[b]);
}

// Replaying what an operation sees, in the order of `lin`, gives each replayed operation its result,
// and then this one its own. If it is not in `lin`, it leaves that state as it was.
procedure Theorem.results(a: Op)
  requires Invariant(lin, called, acted, returned, starts, hb, point, vis, labels, clock, time);
  ensures acted[a] ==> Explains(lin, vis[a], labels[a]) && (Modifies(lin, vis[a], labels[a]) <==> Lin.ops(lin)[a]);
{
  call Replay.extend(point[a], lin, vis[a]);
}
