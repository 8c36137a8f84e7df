//! The pieces that screens are made of. Each fits itself into whatever room there is.

mod editor;
mod lines;
mod listing;
mod pager;
mod tabs;

pub use editor::Editor;
pub use lines::{explain, fitted, on_top, remark, shortened, wrapped};
pub use listing::{ESSENTIAL, Listing, Scroll, visible_rows};
pub use pager::Pager;
pub use tabs::{Tabs, View, Views, cycled, tab_bar};
