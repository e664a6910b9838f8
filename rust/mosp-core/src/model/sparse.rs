//! An array over all nodes that costs time and memory only where it is written.

use std::ops::Index;

use super::memory::{bytes, push, reserve};

const PAGE: usize = 64;

/// Pages appear on first write, so a short query on a continent stays short.
#[derive(Clone, Debug)]
pub struct Sparse<T> {
    /// Page 0 holds the default and stands for every unwritten page, so reads never branch.
    page_of: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Sparse<T> {
    pub fn new(len: usize, default: T) -> Self {
        Self { page_of: vec![0; len.div_ceil(PAGE)], values: vec![default; PAGE] }
    }

    /// Lengthens it to at least `len`.
    #[inline]
    pub fn grow(&mut self, len: usize) {
        self.page_of.resize(self.page_of.len().max(len.div_ceil(PAGE)), 0);
    }

    #[inline(always)]
    pub fn slot(&mut self, index: u32) -> &mut T {
        let page = &mut self.page_of[index as usize / PAGE];
        if *page == 0 {
            *page = add_page(&mut self.values);
        }
        &mut self.values[*page as usize * PAGE + index as usize % PAGE]
    }

    /// Every value, and some defaults beyond the last.
    pub fn to_vec(&self) -> Vec<T> {
        let mut all = Vec::with_capacity(self.page_of.len() * PAGE);
        self.page_of
            .iter()
            .for_each(|&page| all.extend_from_slice(&self.values[page as usize * PAGE..][..PAGE]));
        all
    }

    /// The indices of the pages that have been written.
    pub fn written(&self) -> impl Iterator<Item = u32> {
        let pages = (0..).zip(&self.page_of).filter(|(_, page)| **page != 0);
        pages.flat_map(|(at, _)| (0..PAGE as u32).map(move |i| at * PAGE as u32 + i))
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.page_of) + bytes(&self.values)
    }
}

#[cold]
fn add_page<T: Copy>(values: &mut Vec<T>) -> u32 {
    reserve(values, PAGE);
    values.extend_from_within(..PAGE);
    (values.len() / PAGE - 1) as u32
}

impl<T> Index<u32> for Sparse<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.values[self.page_of[index as usize / PAGE] as usize * PAGE + index as usize % PAGE]
    }
}

/// Some nodes of a graph, in the order in which they were added.
#[derive(Clone)]
pub struct NodeSet {
    has: Sparse<bool>,
    pub nodes: Vec<u32>,
}

impl NodeSet {
    pub fn new(num_nodes: usize) -> Self {
        Self { has: Sparse::new(num_nodes, false), nodes: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, node: u32) {
        if !std::mem::replace(self.has.slot(node), true) {
            push(&mut self.nodes, node);
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn has(&self, node: u32) -> bool {
        self.has[node]
    }

    pub fn bytes(&self) -> usize {
        self.has.bytes() + bytes(&self.nodes)
    }
}
