//! What happened while perhaps no page was open. Every page shows it until one dismisses it.

use std::sync::{Arc, Mutex};

use serde::Serialize;

use crate::{Host, lock};

/// The oldest then gives way. The [`Host`] has heard of it.
const MOST: usize = 8;

#[derive(Clone, Serialize)]
pub struct Notice {
    id: u64,
    text: String,
    is_failure: bool,
}

pub struct Notices {
    host: Arc<dyn Host>,
    /// The last id that was given, and those not yet dismissed.
    held: Mutex<(u64, Vec<Notice>)>,
}

impl Notices {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self { host, held: Mutex::default() }
    }

    pub fn note(&self, text: String) {
        self.host.noted(&text);
        self.add(text, false);
    }

    pub fn fail(&self, text: String) {
        self.host.failed(&text);
        self.add(text, true);
    }

    pub fn dismiss(&self, id: u64) {
        lock(&self.held).1.retain(|notice| notice.id != id);
    }

    pub fn all(&self) -> Vec<Notice> {
        lock(&self.held).1.clone()
    }

    fn add(&self, text: String, is_failure: bool) {
        let (id, all) = &mut *lock(&self.held);
        all.retain(|notice| notice.text != text);
        all.drain(..all.len().saturating_sub(MOST - 1));
        *id += 1;
        all.push(Notice { id: *id, text, is_failure });
    }
}
