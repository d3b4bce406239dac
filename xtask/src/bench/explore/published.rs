//! GPUexplore's total times in milliseconds, as Heemstra, Martens and Wijs report them.

use nerode::families::Family;

/// Consecutive members of a family.
pub struct Series {
    member: fn(u32) -> Family,
    first: u32,
    rtx_3090: &'static [u64],
    titan_rtx: &'static [u64],
}

impl Series {
    pub fn rows(&self) -> impl Iterator<Item = (Family, [u64; 2])> {
        let times = self.rtx_3090.iter().zip(self.titan_rtx).map(|(&one, &other)| [one, other]);
        (self.first..).map(self.member).zip(times)
    }
}

pub const EQUIVALENCE: [Series; 2] = [
    Series {
        member: Family::ExtendedBitSplitter,
        first: 5,
        rtx_3090: &[
            274, 244, 243, 245, 243, 256, 269, 284, 298, 278, 279, 291, 290, 301, 310, 367, 578,
            955, 1997, 4308, 9467, 21_326, 48_648, 109_184, 247_849,
        ],
        titan_rtx: &[
            592, 478, 479, 483, 467, 485, 494, 533, 530, 502, 517, 518, 529, 548, 582, 767, 1517,
            2951, 6347, 13_403, 28_490, 63_432, 143_937, 325_268, 732_229,
        ],
    },
    Series {
        member: Family::Cycle,
        first: 30,
        rtx_3090: &[
            521, 508, 717, 1019, 1587, 2370, 3815, 5463, 8845, 14_665, 24_170, 40_477, 61_922,
        ],
        titan_rtx: &[
            844, 809, 989, 1324, 1836, 2755, 3749, 6002, 9739, 14_530, 24_866, 41_525, 64_497,
        ],
    },
];

pub const INCLUSION: [Series; 1] = [Series {
    member: Family::ForgetfulMemory,
    first: 5,
    rtx_3090: &[
        301, 248, 248, 253, 250, 269, 286, 290, 297, 283, 282, 284, 289, 300, 351, 363, 423, 545,
        869, 1518, 2771, 5586, 14_791,
    ],
    titan_rtx: &[
        448, 317, 319, 249, 321, 340, 360, 353, 362, 357, 354, 358, 372, 387, 471, 475, 560, 697,
        1061, 1775, 3389, 6957, 16_892,
    ],
}];
