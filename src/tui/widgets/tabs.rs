//! The named views of a pane, and the tabs that show them.

use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::tui::theme;

/// The item `by` places after `item`, going round.
pub fn cycled<T: Copy + PartialEq>(all: &[T], item: T, by: isize) -> T {
    let index = all.iter().position(|&other| other == item).unwrap_or(0);
    all[(index as isize + by).rem_euclid(all.len() as isize) as usize]
}

/// Headings and marks, each with what it means.
pub type Legend = &'static [(&'static str, &'static str)];

/// One view. `V` is the pane's own enum of its views.
pub struct View<V> {
    pub id: V,
    pub name: &'static str,
    /// What it shows, in a few words by which the palette finds it.
    pub about: &'static str,
    pub legend: Legend,
}

/// The views of a pane, of which one is showing.
pub struct Views<V: 'static> {
    all: &'static [View<V>],
    index: usize,
}

impl<V: Copy + PartialEq> Views<V> {
    pub fn new(all: &'static [View<V>]) -> Self {
        Self { all, index: 0 }
    }

    pub fn current(&self) -> V {
        self.all[self.index].id
    }

    pub fn show(&mut self, id: V) {
        self.index = self.all.iter().position(|view| view.id == id).unwrap_or(0);
    }
}

/// [`Views`] as the rest of the interface sees them, without the pane's enum.
pub trait Tabs {
    /// The name of each view, and what it shows.
    fn all(&self) -> Vec<(&'static str, &'static str)>;
    fn index(&self) -> usize;
    fn select(&mut self, index: usize);
    /// Of the view that is showing.
    fn legend(&self) -> Legend;

    fn name(&self) -> &'static str {
        self.all()[self.index()].0
    }

    fn cycle(&mut self, by: isize) {
        let indices: Vec<usize> = (0..self.all().len()).collect();
        self.select(cycled(&indices, self.index(), by));
    }
}

impl<V> Tabs for Views<V> {
    fn all(&self) -> Vec<(&'static str, &'static str)> {
        self.all.iter().map(|view| (view.name, view.about)).collect()
    }

    fn index(&self) -> usize {
        self.index
    }

    fn select(&mut self, index: usize) {
        self.index = index.min(self.all.len() - 1);
    }

    fn legend(&self) -> Legend {
        self.all[self.index].legend
    }
}

/// The tabs that fit into `width`, each with the view that a click on it chooses. Arrows stand for
/// those that do not fit.
pub fn tab_bar(tabs: &dyn Tabs, width: usize) -> Vec<(usize, Span<'static>)> {
    let all = tabs.all();
    let current = tabs.index();
    let needed = |first: usize, last: usize| {
        let names: usize = all[first..=last].iter().map(|(name, _)| name.width() + 2).sum();
        names + usize::from(first > 0) + usize::from(last + 1 < all.len())
    };
    let first = (0..current).find(|&first| needed(first, current) <= width).unwrap_or(current);
    let last = (current..all.len()).rfind(|&last| needed(first, last) <= width).unwrap_or(current);
    let quiet = theme::ON_FRAME;
    let tab = |index: usize| {
        if index == current {
            Span::styled(format!("[{}]", all[index].0), theme::ON_FRAME.patch(theme::ACCENT).bold())
        } else {
            Span::styled(format!(" {} ", all[index].0), quiet)
        }
    };
    let before = first.checked_sub(1).map(|index| (index, Span::styled("‹", quiet)));
    let after = (last + 1 < all.len()).then(|| (last + 1, Span::styled("›", quiet)));
    before.into_iter().chain((first..=last).map(|index| (index, tab(index)))).chain(after).collect()
}
