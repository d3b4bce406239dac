//! The VLTS systems of Heemstra, Martens and Wijs, with the figures of their table.

pub struct System {
    pub name: &'static str,
    /// The states and the letters of the complete DFA, and the states of the minimal one.
    pub sizes: [u64; 3],
    pub sort_pr_iterations: u64,
}

const fn system(name: &'static str, sizes: [u64; 3], sort_pr_iterations: u64) -> System {
    System { name, sizes, sort_pr_iterations }
}

pub const SYSTEMS: [System; 24] = [
    system("cwi_1_2", [4448, 26, 2416], 38),
    system("cwi_2416_17605", [503, 15, 58], 40),
    system("cwi_3_14", [63, 2, 63], 61),
    system("vasy_0_1", [92, 2, 10], 5),
    system("vasy_1_4", [6087, 6, 29], 7),
    system("vasy_10_56", [10_850, 12, 2113], 33),
    system("vasy_1112_5290", [1_112_491, 23, 266], 4),
    system("vasy_157_297", [157_605, 235, 4290], 27),
    system("vasy_164_1619", [109_911, 37, 1025], 4),
    system("vasy_166_651", [393_147, 211, 392_175], 19),
    system("vasy_18_73", [419_664, 17, 31_952], 27),
    system("vasy_25_25", [25_218, 25_216, 25_218], 2),
    system("vasy_386_1171", [355_790, 73, 114], 8),
    system("vasy_40_60", [40_007, 3, 40_007], 20_002),
    system("vasy_5_9", [5088, 31, 138], 5),
    system("vasy_574_13561", [574_058, 141, 3578], 5),
    system("vasy_6120_11031", [3_190_785, 125, 5216], 21),
    system("vasy_65_2621", [65_538, 72, 65_537], 4),
    system("vasy_66_1302", [209_791, 81, 208_419], 8),
    system("vasy_69_520", [74_958, 135, 74_958], 12),
    system("vasy_720_390", [87_741, 49, 3279], 5),
    system("vasy_8_24", [20_306, 11, 560], 17),
    system("vasy_8_38", [8922, 81, 220], 5),
    system("vasy_83_325", [393_147, 211, 392_175], 19),
];
