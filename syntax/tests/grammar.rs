use syn::{Attribute, ItemFn, Stmt, parse_quote};
use vislin_syntax::{Annotation, Kind, check_function, statement_attrs};

fn parse(attr: Attribute) -> syn::Result<Annotation> {
    Annotation::parse(Kind::from_path(attr.path()).unwrap(), &attr)
}

fn errors(function: &str) -> Vec<String> {
    let ItemFn { attrs, vis, sig, block } = syn::parse_str(function).unwrap();
    let errors = check_function(&attrs, &vis, &sig, &block, &|attr| Kind::from_path(attr.path()));
    errors.iter().map(ToString::to_string).collect()
}

#[test]
fn arguments_are_read() {
    let object = parse(parse_quote!(#[vislin::object(assume_sc, spec = a::Map<K, V>,)]));
    assert!(matches!(object, Ok(Annotation::Object(it)) if it.assume_sc && it.spec.path.segments.len() == 2));
    assert!(matches!(parse(parse_quote!(#[object(spec = S)])), Ok(Annotation::Object(it)) if !it.assume_sc));
    let object = parse(parse_quote!(#[object(spec = S, of = Gauge<T, u64>, assume_fresh)]));
    assert!(matches!(object, Ok(Annotation::Object(it)) if it.assume_fresh && it.instance.is_some()));
    assert!(matches!(parse(parse_quote!(#[monotonic(reads)])), Ok(Annotation::Monotonic { reads: true })));
    assert!(matches!(parse(parse_quote!(#[monotonic])), Ok(Annotation::Monotonic { reads: false })));
}

#[test]
fn malformed_arguments_are_refused() {
    let attrs: Vec<Attribute> = parse_quote! {
        #[object] #[object(S)] #[object(assume_sc)] #[object(spec = S, spec = T)] #[object(spec = 1)]
        #[object(spec = S, of)] #[object(spec = S, of = A, of = B)] #[basic(reads)] #[unverified(why)]
        #[spec(x)] #[lin = 1] #[lin(with = a)] #[lin(after)] #[monotonic(writes)] #[requires] #[requires()] #[invariant(a, b)] #[vis[a]]
    };
    for (index, attr) in attrs.into_iter().enumerate() {
        assert!(parse(attr).is_err(), "attribute {index}");
    }
}

#[test]
fn a_statement_owns_the_attributes_before_it() {
    let statements = [
        "a = b;",
        "a += b;",
        "a + b * c == d;",
        "a as u8 + 1;",
        "a.b().c[0]?;",
        "*a = 1;",
        "!a && b;",
        "a..b;",
        "let a = b;",
        "m!();",
        "m!().a() + 1;",
        "return a;",
        "if a {}",
        "'a: loop {}",
        "unsafe { a }.b();",
        "match a {}.b() + 1;",
        "(a) = b;",
        "&a;",
    ];
    for text in statements {
        let statement: Stmt = syn::parse_str(&format!("#[lin] {text}")).unwrap();
        assert_eq!(statement_attrs(&statement).len(), 1, "{text}");
        assert_eq!(errors(&format!("#[absolute] fn f(&self) {{ #[lin] {text} }}")), [""; 0]);
    }
}

#[test]
fn branches_and_loops_may_be_marked_inside_expressions() {
    let body = "let a = #[invariant(b)] loop {}; let c = #[lin] if a {}; match a { #[lin] 0 => {} _ => #[lin] return }";
    assert_eq!(errors(&format!("#[requires(a)] #[monotonic] fn f(&self) {{ {body} }}")), [""; 0]);
}

#[test]
fn misplaced_annotations_are_refused() {
    for (function, expected) in [
        ("#[absolute] fn f(&self) { let a = #[lin] b(); }", "`#[lin]` belongs on"),
        ("#[absolute] fn f(&self) { a + #[lin] b; }", "`#[lin]` belongs on"),
        ("#[absolute] fn f(&self, #[lin] a: u8) {}", "`#[lin]` belongs on"),
        ("#[absolute] fn f(&self) { #[lin] #[lin] a; }", "already marked"),
        ("#[absolute] fn f(&self) { loop { #![lin] } }", "with no `!`"),
        ("#[absolute] fn f(&self) { #[vis(a)] b; }", "sees every operation"),
        ("#[absolute] fn f(&self) { match a { #[invariant(b)] _ => {} } }", "`#[invariant]` belongs on"),
        ("#[absolute] #[monotonic] fn f(&self) {}", "already marked `#[absolute]`"),
        ("#[basic] #[unverified] fn f(&self) {}", "already marked `#[basic]`"),
        ("#[absolute] fn f() {}", "belongs on a method"),
        ("#[helper] pub fn f(&self) {}", "a private function"),
        ("#[requires(a)] fn f(&self) {}", "`#[requires]` belongs on"),
        ("#[requires(a)] fn new() { #[lin] a }", "`#[lin]` belongs on"),
    ] {
        let errors = errors(function);
        assert!(matches!(&errors[..], [error] if error.contains(expected)), "{function}: {errors:?}");
    }
}
