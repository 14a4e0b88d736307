// Every heap of up to four nodes, with reachability and length written out. A smaller heap is one
// whose other nodes link to null and are not linked to.

function {:constructor} Null(): Ref;
function {:constructor} A(): Ref;
function {:constructor} B(): Ref;
function {:constructor} C(): Ref;
function {:constructor} D(): Ref;
axiom null == Null();

function {:inline} Walk.reaches(f: [Ref]Ref, x: Ref, y: Ref): bool {
  x == y || f[x] == y || f[f[x]] == y || f[f[f[x]]] == y || f[f[f[f[x]]]] == y
}
function {:inline} Walk.length(f: [Ref]Ref, x: Ref): int {
  if x == null then 0 else if f[x] == null then 1 else if f[f[x]] == null then 2 else if f[f[f[x]]] == null then 3 else 4
}
function {:inline} Walk.ends(f: [Ref]Ref): bool {
  f[null] == null && Walk.reaches(f, A(), null) && Walk.reaches(f, B(), null) && Walk.reaches(f, C(), null)
  && Walk.reaches(f, D(), null)
}
