//! The switch for huge pages. It holds for a whole process, so this test has one to itself.

#[cfg(target_os = "linux")]
#[test]
fn a_host_can_switch_huge_pages_off() {
    use timeveil_automata::{Budget, Nfa, Symbol, tuning};

    let is_advised = |is_allowed| {
        tuning::allow_huge_pages(is_allowed);
        let _large = Nfa::unfold([0], Budget::new().meter("testing"), |&state, moves| {
            moves.extend((0..1000).map(|letter| (Symbol::new(letter), (state + 1) % 600)));
        });
        let mappings = std::fs::read_to_string("/proc/self/smaps").unwrap();
        mappings.lines().any(|line| line.starts_with("VmFlags:") && line.contains(" hg"))
    };
    let has_huge_pages = std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists();
    assert_eq!([is_advised(false), is_advised(true)], [false, has_huge_pages]);
}
