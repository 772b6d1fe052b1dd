//! What speaks for each chord under half a bar of melody, in hundredths of a log of the odds.
//!
//! They were fitted to get the most tones right, and not the most names. A table of seven rows has
//! one for each degree of the major scale that the melody may be on.

/// For I, ii, iii, IV, V and vi.
pub(super) type Scores = [i32; 6];

/// The half bar's own notes.
pub(super) const OWN: [Scores; 7] = [
    [102, -75, -123, 106, -170, 159],
    [-55, 173, -105, -82, 242, -173],
    [232, -116, 104, -129, -166, 75],
    [-71, 115, -47, 125, -46, -76],
    [144, -128, 96, -114, 173, -171],
    [-146, 12, -127, 149, -94, 206],
    [-74, -53, 98, -42, 105, -34],
];

/// The note that it starts with.
pub(super) const FIRST: [Scores; 7] = [
    [65, -74, -92, 70, -14, 44],
    [-5, 98, -82, -59, 74, -25],
    [48, -31, 38, -51, -29, 25],
    [-9, 128, -40, 29, -35, -72],
    [65, -64, 44, -9, 47, -82],
    [-58, -33, -62, 103, -7, 57],
    [-67, -59, 122, -52, 75, -19],
];

/// The notes of the second half, for the first.
pub(super) const REST_OF_BAR: [Scores; 7] = [
    [39, -24, -14, -3, -51, 53],
    [6, 37, -61, 55, 26, -63],
    [84, -52, 6, -20, -38, 19],
    [-14, 30, -19, 19, 0, -16],
    [29, -51, 3, 5, 53, -39],
    [-46, 23, -1, 10, -50, 64],
    [-31, -15, 20, 26, 10, -10],
];

/// The notes of the first half, for the second.
pub(super) const START_OF_BAR: [Scores; 7] = [
    [-3, -45, 5, 13, 17, 13],
    [-14, 53, -23, -29, 65, -52],
    [53, -50, 33, -21, -3, -11],
    [-10, 12, -12, 17, 27, -34],
    [54, -50, 13, -14, 35, -39],
    [-29, 3, -38, -6, 8, 62],
    [-22, -17, 11, -19, -1, 48],
];

/// The notes of the bar before.
pub(super) const BAR_BEFORE: [Scores; 7] = [
    [5, 33, 4, 47, 14, -103],
    [32, -70, 5, -51, 16, 67],
    [-122, 25, 51, 17, -8, 37],
    [6, -37, -22, 15, 53, -15],
    [-5, -16, -45, 10, -12, 69],
    [11, 41, 40, -18, 12, -86],
    [-27, -1, 6, 24, -28, 26],
];

/// The notes of the bar after.
pub(super) const BAR_AFTER: [Scores; 7] = [
    [13, -67, -1, -20, 61, 14],
    [58, 47, -59, 23, -122, 52],
    [27, -29, -32, 22, 45, -33],
    [2, -13, -7, 18, -30, 29],
    [38, 33, -39, 27, -48, -12],
    [-7, -22, 42, -82, 14, 55],
    [27, -3, -27, 0, 13, -12],
];

/// The notes of the four bars.
pub(super) const PHRASE: [Scores; 7] = [
    [46, -25, -43, 27, 0, -6],
    [33, 6, -40, -24, 17, 8],
    [-3, -49, 24, -15, 6, 37],
    [7, 0, -18, 26, 6, -20],
    [52, -47, -13, 1, 22, -15],
    [9, 7, 5, -23, 2, -1],
    [-13, -11, 9, 2, 14, -3],
];

/// Its place among the eight halves of four bars.
pub(super) const PLACE: [Scores; 8] = [
    [140, -46, -84, -32, -60, 82],
    [100, -67, -46, -51, 40, 24],
    [6, -36, 36, -15, -18, 26],
    [32, -41, 24, -51, -4, 39],
    [-36, 32, -52, 103, -29, -18],
    [-3, 17, -43, 19, 44, -35],
    [22, 8, -7, 9, 9, -42],
    [26, -54, 28, -37, 66, -28],
];

/// The key is minor.
pub(super) const MINOR: Scores = [-108, 43, 39, -70, -7, 103];
