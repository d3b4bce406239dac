//! Places a graph in columns from left to right, after Sugiyama, Tagawa and Toda.
//!
//! States stand in the odd columns. A link has a cell of its own in every column that it passes, and
//! its caption in an even one, so no line runs through a state or a caption.

/// Sweeps over the columns, first to order each and then to space it.
const ORDERING_SWEEPS: usize = 16;
const SPACING_SWEEPS: usize = 120;
/// The least room between two cells of a column, and around the picture.
const CLEARANCE: f64 = 14.0;
/// The least room between two columns.
const GUTTER: f64 = 22.0;

/// The extent of something around the height at which lines meet it.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: f64,
    pub above: f64,
    pub below: f64,
}

/// An arrow between two different states.
pub(super) struct Link {
    pub source: usize,
    pub target: usize,
    pub caption: Size,
}

#[derive(Default)]
pub(super) struct Cell {
    pub x: f64,
    pub y: f64,
    /// That of its column.
    pub width: f64,
    size: Size,
    column: usize,
    /// The cells that lines join it to, on the left and on the right.
    sides: [Vec<usize>; 2],
}

/// The cells of a link, from its source to its target.
pub(super) struct Route {
    pub cells: Vec<usize>,
    pub caption: usize,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The states come first.
    pub cells: Vec<Cell>,
    pub routes: Vec<Route>,
    /// For each initial state, the cell in which its arrow starts.
    pub entries: Vec<usize>,
    pub width: f64,
    pub height: f64,
    /// The cells of each, from the top down.
    columns: Vec<Vec<usize>>,
}

impl Layout {
    pub fn new(states: &[Size], links: &[Link], initial: &[usize]) -> Self {
        let mut layout = Self::default();
        for (&size, rank) in states.iter().zip(ranks(states.len(), links, initial)) {
            layout.add_cell(2 * rank + 1, size);
        }
        for &state in initial {
            let entry = layout.add_cell(layout.cells[state].column - 1, Size::default());
            layout.join(entry, state);
            layout.entries.push(entry);
        }
        links.iter().for_each(|link| layout.add_route(link));
        layout.order_columns();
        layout.place_vertically();
        layout.place_horizontally();
        layout
    }

    fn add_cell(&mut self, column: usize, size: Size) -> usize {
        self.columns.resize(self.columns.len().max(column + 1), Vec::new());
        self.columns[column].push(self.cells.len());
        self.cells.push(Cell { size, column, ..Cell::default() });
        self.cells.len() - 1
    }

    fn join(&mut self, left: usize, right: usize) {
        self.cells[left].sides[1].push(right);
        self.cells[right].sides[0].push(left);
    }

    fn add_route(&mut self, link: &Link) {
        let mut ends = [link.source, link.target];
        ends.sort_by_key(|&state| self.cells[state].column);
        let [first, last] = ends.map(|state| self.cells[state].column);
        let caption_column = ((first + last) / 2) & !1;
        let mut cells = vec![ends[0]];
        for column in first + 1..last {
            let size = if column == caption_column { link.caption } else { Size::default() };
            cells.push(self.add_cell(column, size));
        }
        cells.push(ends[1]);
        cells.windows(2).for_each(|pair| self.join(pair[0], pair[1]));
        let caption = cells[caption_column - first];
        if ends[0] != link.source {
            cells.reverse();
        }
        self.routes.push(Route { cells, caption });
    }

    /// Sorts each column by where its neighbours stand, and keeps the order with fewest crossings.
    /// Meanwhile a cell's `y` is its place in its column.
    fn order_columns(&mut self) {
        let count = self.columns.len();
        (0..count).for_each(|column| self.number(column));
        let mut best = (usize::MAX, Vec::new());
        for sweep in 0..ORDERING_SWEEPS {
            let side = sweep % 2;
            for step in 0..count {
                let column = if side == 0 { step } else { count - 1 - step };
                let pull = |&cell: &usize| match &self.cells[cell].sides[side][..] {
                    [] => self.cells[cell].y,
                    others => {
                        others.iter().map(|&other| self.cells[other].y).sum::<f64>()
                            / others.len() as f64
                    }
                };
                // Turning ties round now and then gets out of a rut.
                if sweep % 4 >= 2 {
                    self.columns[column].reverse();
                }
                self.columns[column].sort_by(|upper, lower| pull(upper).total_cmp(&pull(lower)));
                self.number(column);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
    }

    fn number(&mut self, column: usize) {
        for (place, &cell) in self.columns[column].iter().enumerate() {
            self.cells[cell].y = place as f64;
        }
    }

    fn crossings(&self) -> usize {
        let in_gutter = |column: &Vec<usize>| {
            // Where the lines from the cells so far end, in order.
            let (mut ends, mut crossings) = (Vec::<f64>::new(), 0);
            for &cell in column {
                let new = self.cells[cell].sides[1].iter().map(|&right| self.cells[right].y);
                let place = |ends: &[f64], new| ends.partition_point(|&end| end <= new);
                crossings += new.clone().map(|new| ends.len() - place(&ends, new)).sum::<usize>();
                new.for_each(|new| ends.insert(place(&ends, new), new));
            }
            crossings
        };
        self.columns.iter().map(in_gutter).sum()
    }

    /// Moves each cell towards its neighbours, as far as its column lets it.
    fn place_vertically(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.y = 0.0);
        let count = self.columns.len();
        for sweep in 0..SPACING_SWEEPS {
            (0..count)
                .for_each(|step| self.relax(if sweep % 2 == 0 { step } else { count - 1 - step }));
        }
        let top = self.cells.iter().map(|cell| cell.y - cell.size.above).fold(f64::MAX, f64::min);
        for cell in &mut self.cells {
            cell.y += CLEARANCE - top;
            self.height = self.height.max(cell.y + cell.size.below + CLEARANCE);
        }
    }

    /// The least-squares placement of one column, by pooling cells that press on each other.
    fn relax(&mut self, column: usize) {
        struct Pool {
            cells: usize,
            weight: f64,
            /// Where the column would start, if this pool had its way, times `weight`.
            moment: f64,
        }
        let start = |pool: &Pool| pool.moment / pool.weight;
        let (mut pools, mut offsets, mut depth) = (Vec::<Pool>::new(), Vec::new(), 0.0);
        for &cell in &self.columns[column] {
            let Cell { size, sides, y, .. } = &self.cells[cell];
            let offset = depth + size.above;
            depth = offset + size.below + CLEARANCE;
            offsets.push(offset);
            // A slight pull to where it is, for a cell without neighbours.
            let mut pool = Pool { cells: 1, weight: 0.01, moment: 0.01 * (y - offset) };
            for &other in sides.iter().flatten() {
                pool.weight += 1.0;
                pool.moment += self.cells[other].y - offset;
            }
            while let Some(upper) = pools.pop_if(|upper| start(upper) > start(&pool)) {
                pool.cells += upper.cells;
                pool.weight += upper.weight;
                pool.moment += upper.moment;
            }
            pools.push(pool);
        }
        let starts = pools.iter().flat_map(|pool| std::iter::repeat_n(start(pool), pool.cells));
        for ((&cell, offset), start) in self.columns[column].iter().zip(offsets).zip(starts) {
            self.cells[cell].y = start + offset;
        }
    }

    /// A gutter is wider where lines have far to climb in it.
    fn place_horizontally(&mut self) {
        let mut left = CLEARANCE;
        for column in &self.columns {
            let cells = || column.iter().map(|&cell| &self.cells[cell]);
            let width = cells().map(|cell| cell.size.width).fold(0.0, f64::max);
            let climbs = cells().flat_map(|cell| {
                cell.sides[1].iter().map(|&right| (self.cells[right].y - cell.y).abs())
            });
            let gutter = GUTTER + climbs.fold(0.0, f64::max) / 4.0;
            for &cell in column {
                (self.cells[cell].x, self.cells[cell].width) = (left + width / 2.0, width);
            }
            self.width = left + width + CLEARANCE;
            left += width + gutter;
        }
    }
}

/// Each state's rank, such that the ends of a link differ and most links point to a higher one.
fn ranks(states: usize, links: &[Link], initial: &[usize]) -> Vec<usize> {
    let mut targets = vec![Vec::new(); states];
    links.iter().rev().for_each(|link| targets[link.source].push(link.target));

    // In the reverse of the order in which a depth-first search leaves states, only a link that
    // closes a cycle points back.
    let (mut order, mut seen) = (Vec::new(), vec![false; states]);
    for root in initial.iter().copied().chain(0..states) {
        let (first, mut path) = (order.len(), Vec::new());
        path.extend((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&state) = path.last() {
            match targets[state].pop() {
                Some(next) => {
                    path.extend((!std::mem::replace(&mut seen[next], true)).then_some(next))
                }
                None => order.extend(path.pop()),
            }
        }
        order[first..].reverse();
    }

    let mut ranks = vec![None; states];
    for state in order {
        let at_state = links.iter().filter(|link| link.source == state || link.target == state);
        let neighbours = at_state.filter_map(|link| ranks[link.source + link.target - state]);
        ranks[state] = Some(neighbours.max().map_or(0, |rank: usize| rank + 1));
    }
    ranks.into_iter().flatten().collect()
}
