//! What is wrong with a model is told with its place.

use nerode::ErrorKind;

use crate::{explore, object};

/// The transitions start on line 2.
#[track_caller]
fn check(variables: &str, transitions: &str, phrases: &[&str]) {
    let error = explore(&object(variables, &[transitions])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    let message = error.to_string();
    for phrase in phrases {
        assert!(message.contains(phrase), "no {phrase:?} in {message}");
    }
}

#[test]
fn an_error_shows_line_column_and_source() {
    let shown = ["model:2:15: expected an expression, found \"}\"", "2 | A -> B { x := }"];
    check("Byte x", "A -> B { x := }", &shown);
    check("", "A -> D", &["model:2:6: the state \"D\" is not declared"]);
    check("", "A -> B { y := 1 }", &["model:2:10: the variable \"y\" is not declared"]);
    check("Byte x, x", "", &["the variable \"x\" is declared twice"]);
    check("Byte[2] x", "A -> B { x := 1 }", &["model:2:10: \"x\" is an array"]);
    check("", "A -> B /* open", &["model:2:8: this comment is never closed"]);
}

#[test]
fn a_check_that_fails_in_a_reached_state_is_an_error_with_the_way_there() {
    let divide = "A -> A { [x := x - 1; y := 6 / x] }";
    check("Byte x := 3, y", divide, &["model:2:30: division by zero", "gets there in 2 steps"]);
    let walk = "A -> A { [v[i] := 1; i := i + 1] }";
    check("Byte[3] v Byte i", walk, &["model:2:11: the index 3 is out of range", "0 to 2"]);
    check("Integer i", "A -> A { i := 2 ** i - 2 }", &["model:2:17: the exponent -1 is negative"]);
}

#[test]
fn a_check_that_is_never_reached_is_no_error() {
    let guarded = "A -> B { [x <> 0; x := 1 / x] }  A -> B { x < 0 and v[x - 1] }  C -> A { v[7] }";
    assert_eq!(explore(&object("Byte x Byte[2] v", &[guarded])).unwrap().states(), 1);
}

#[test]
fn nesting_and_width_have_limits() {
    let deep = format!("A -> B {{ {} }}", "(".repeat(100_000));
    check("", &deep, &["may nest only 64 deep"]);
    let wide = "A -> A { v[v[0]] := v[1] * 3 - 1 }";
    check("Integer[129] v", wide, &["a state may have only 4,096 bits"]);
}
