// ---------- The atomic specification (layer 2)

function {:builtin "MapConst"} OpSet.all(bool): [Op]bool;
function {:inline} {:linear "op"} Op.collect(o: Op): [Op]bool { OpSet.all(false)[o := true] }

// With `lin`, these are the abstract execution. The order of all operations is `lin`, with each
// read-only one put in at its `point`.
var {:layer 1,2} called: OpSet;
var {:layer 1,2} acted: OpSet;       // it has taken its action, or another has for it
var {:layer 1,2} returned: OpSet;
var {:layer 1,2} hb: [Op]OpSet;      // what had returned when it was called
var {:layer 1,2} point: [Op]Lin;     // the modifiers that come before it
var {:layer 1,2} vis: [Op]OpSet;     // those of them that it sees
var {:layer 1,2} labels: [Op]Label;  // its method, arguments and result

// A client runs Call, then one method's action, then Return.
procedure {:atomic} {:layer 2} Call({:linear "op"} this: Op) returns (start: Lin)
  modifies called, hb;
{
  assume !called[this];
  called[this] := true;
  hb[this] := returned;
  start := lin;
}

procedure {:atomic} {:layer 2} Return({:linear "op"} this: Op)
  modifies returned;
{
  returned[this] := true;
}

procedure {:layer 1} {:inline 1} Execution.record(this: Op, before: Lin, sees: OpSet, l: Label)
  modifies acted, point, vis, labels;
{
  acted[this] := true;
  point[this] := before;
  vis[this] := sees;
  labels[this] := l;
}
