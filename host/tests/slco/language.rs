//! Small models whose counts follow from the language's rules.

use crate::{class, counts, explore, object};

#[track_caller]
fn check(model: &str, expected: [u64; 3]) {
    let found = explore(model).unwrap();
    assert!(found.trace().is_none(), "{model}");
    assert_eq!(counts(&found), expected, "{model}");
}

/// A sender and a receiver, each with a `Byte x`, on a channel of one `Byte`.
fn link(kind: &str, sender: &str, receiver: &str) -> String {
    let ends = if kind == "sync" { "between s.p and r.p" } else { "from s.p to r.p" };
    let classes = class("S", "Byte x", &[sender]) + &class("R", "Byte x", &[receiver]);
    format!("model M {{ classes {classes} objects s: S(), r: R() channels c(Byte) {kind} {ends} }}")
}

#[test]
fn a_byte_wraps_and_an_integer_has_32_bits() {
    check(&object("Byte x", &["A -> A { x := x + 1 }"]), [256, 256, 0]);
    // 2^30, -2^31, -2^30 and 0.
    check(&object("Integer x", &["A -> A { x := x + 1073741824 }"]), [4, 4, 0]);
}

#[test]
fn a_number_starts_as_0_and_a_boolean_as_true() {
    let model = object("Boolean b Byte[2] x Integer i", &["A -> B { b and x[1] = 0 and i = 0 }"]);
    check(&model, [2, 1, 1]);
}

#[test]
fn operators_bind_as_usual() {
    for truth in [
        "1 + 2 * 3 = 7",
        "10 - 3 - 2 = 5",
        "2 ** 3 ** 2 = 512",
        "-7 / 2 = -3 and -7 % 2 = -1 and 7 mod 4 = 3",
        "true or false and false",
        "(true xor true) == false",
        "not false && 1 <> 2 && 1 != 2",
        "1 < 2 = 2 <= 2",
        "true || 1 / 0 = 1",
    ] {
        check(&object("", &[&format!("A -> B {{ {truth} }}")]), [2, 1, 1]);
        check(&object("", &[&format!("A -> B {{ not ({truth}) }}")]), [1, 0, 1]);
    }
}

#[test]
fn a_composite_is_one_step_and_a_sequence_is_several() {
    let check_y = "B -> Bad { y <> 2 }";
    let composite = format!("A -> B {{ [x = 0; x := 1; y := x + 1] }} {check_y}");
    check(&object("Byte x, y", &[&composite]), [2, 1, 1]);
    let sequence = format!("from A to B {{ x = 0; x := 1; y := x + 1 }} {check_y}");
    check(&object("Byte x, y", &[&sequence]), [4, 3, 1]);
}

#[test]
fn only_the_most_urgent_possible_transitions_are_taken() {
    check(&object("", &["2: A -> Bad  1: A -> B  1: A -> C  A -> Bad"]), [3, 2, 2]);
    check(&object("", &["1: A -> Bad { false }  2: A -> B  A -> Bad"]), [2, 1, 1]);
    // Priorities do not reach across machines, so the two steps come in either order.
    check(&object("", &["1: A -> B", "2: A -> B"]), [4, 4, 1]);
    // An action that its partner does not offer outranks nothing.
    check(&object("", &["1: A -> Bad { a }  A -> B", "B -> C { a }"]), [2, 1, 1]);
}

#[test]
fn the_machines_that_use_an_action_take_it_together() {
    let choice = "A -> B { a }  A -> C { a }";
    check(&object("", &[choice, choice, choice]), [9, 8, 8]);
    check(&object("", &["A -> B { a }", "A -> B { b }"]), [4, 4, 1]);
    // Guards see the source, and effects follow in order: x becomes (0 + 1) * 3.
    let first = "A -> B { <a> [x = 0; x := x + 1] }  B -> Bad { x <> 3 }";
    check(&object("Byte x", &[first, "A -> B { <a> [x = 0; x := x * 3] }"]), [2, 1, 1]);
}

#[test]
fn objects_have_their_own_variables_and_actions() {
    let counter = class("C", "Byte x := 1", &["A -> A { <a> [x > 0; x := x - 1] }"]);
    let model = format!("model M {{ actions a classes {counter} objects o: C(), q: C(x := 3) }}");
    // A grid of 2 by 4, with 1 * 4 + 2 * 3 steps.
    check(&model, [8, 10, 1]);
}

#[test]
fn a_synchronous_message_is_one_step_of_both() {
    let sender =
        "A -> B { send M(1) to p }  A -> C { send M(2) to p }  A -> Bad { send N(2) to p }";
    check(&link("sync", sender, "A -> B { receive M(x) from p }"), [3, 2, 2]);
    check(&link("sync", sender, "A -> B { receive M(x | x = 2) from p }"), [2, 1, 1]);
}

#[test]
fn a_buffer_holds_its_messages_in_order() {
    let either = "A -> A { send M(0) to p }  A -> A { send M(1) to p }";
    // The words of up to three bits. Those of three are stuck.
    check(&link("async[3] lossless", either, ""), [15, 14, 8]);
    check(&link("async lossless", either, ""), [3, 2, 2]);
    // The receiver wants the second message first, and never gets it.
    let in_turn = "A -> B { send M(1) to p; send M(2) to p }";
    let picky = "A -> Bad { receive M(x | x = 2) from p }";
    check(&link("async[2] lossless", in_turn, picky), [3, 2, 1]);
    let found = explore(&link("async[2] lossy", in_turn, picky)).unwrap();
    assert_eq!(found.trace().unwrap().labels().len(), 3);
}

#[test]
fn a_lossy_send_never_blocks() {
    // Empty: the message is kept or lost. Full: it is lost.
    check(&link("async lossy", "A -> A { send M(0) to p }", ""), [2, 3, 0]);
}

#[test]
fn a_state_may_have_thousands_of_bits() {
    // Each of 120 integers in turn becomes -2^31, and then each is cleared: a ring of 240 states.
    let walk = "A -> A { [v[i] := v[i] - 2147483647 - 1; i := (i + 1) % 120] }";
    check(&object("Integer[120] v Byte i", &[walk]), [240, 240, 0]);
}

#[test]
fn a_chain_a_million_deep_has_its_trace() {
    let count = "A -> A { [n < 1000000; n := n + 1] }  A -> Bad { <a> n = 1000000 }";
    let found = explore(&object("Integer n", &[count])).unwrap();
    assert_eq!(found.trace().unwrap().labels().position(|label| label == "a"), Some(1_000_000));
}

#[test]
fn keywords_may_have_any_letter_case_and_names_may_look_like_them() {
    let model = object("Boolean Send := true", &["from A to B { [Send; Send := not true] }"]);
    for respelled in [
        model.clone(),
        model.replace("model", "MODEL").replace("from", "FROM").replace("Boolean", "BOOLEAN"),
        model
            .replace("Send", "x")
            .replace("transitions", "Transitions")
            .replace("Boolean", "boolean"),
        model.replace("Send", "x").replacen("true", "TRue", 1),
    ] {
        check(&respelled, [2, 1, 1]);
    }
    let error = explore(&model.replace("model", "MODEL").replace("to B", "to D")).unwrap_err();
    assert!(error.to_string().contains("the state \"D\" is not declared"), "{error}");
}
