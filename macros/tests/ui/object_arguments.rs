use vislin::object;

#[object]
struct Bare;

#[object(spec = S, relaxed)]
struct Unknown;

#[object(assume_sc)]
struct NoSpec;

#[object(spec = S)]
#[object(spec = T)]
struct Twice;

fn main() {}
