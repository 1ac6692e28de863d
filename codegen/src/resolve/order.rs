//! Orders definitions so that each comes after those it builds on.
//!
//! This is also where loops and runaway depth or size are refused, which lets all later code
//! recurse along these references without a guard.

use std::ops::Index;

use crate::error::Result;
use crate::load::Node;

/// The longest chain of bases, or of groups within groups.
const MAX_DEPTH: usize = 100;

/// The most parts that a content model or union may have with every reference written out.
const MAX_EXPANSION: usize = 100_000;

/// That the definition at `index` is needed, and the element that says so.
pub(super) struct Need<'a> {
    pub index: usize,
    pub by: &'a Node,
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Open,
    Done { depth: usize },
}

pub(super) struct Graph<'a> {
    definitions: &'a [&'a Node],
    needs: Vec<Vec<Need<'a>>>,
}

impl<'a> Graph<'a> {
    pub fn new(
        definitions: &'a [&'a Node],
        needs_of: impl Fn(&'a Node) -> Result<Vec<Need<'a>>>,
    ) -> Result<Self> {
        let needs = definitions.iter().map(|node| needs_of(node)).collect::<Result<_>>()?;
        Ok(Self { definitions, needs })
    }

    /// Every index, needed ones first. `looping` completes "`name` ..." for a definition in a loop.
    pub fn order(&self, looping: &str) -> Result<Vec<usize>> {
        let mut states = vec![State::Waiting; self.needs.len()];
        let mut order = Vec::with_capacity(self.needs.len());
        for start in 0..self.needs.len() {
            if matches!(states[start], State::Waiting) {
                self.visit(start, &mut states, &mut order, looping)?;
            }
        }
        Ok(order)
    }

    fn visit(
        &self,
        start: usize,
        states: &mut [State],
        order: &mut Vec<usize>,
        looping: &str,
    ) -> Result<()> {
        let mut stack = vec![(start, self.needs[start].iter())];
        while let Some((current, remaining)) = stack.last_mut() {
            let current = *current;
            states[current] = State::Open;
            let Some(need) = remaining.next() else {
                states[current] = State::Done { depth: self.depth(current, states)? };
                order.push(current);
                stack.pop();
                continue;
            };
            match states[need.index] {
                State::Waiting => stack.push((need.index, self.needs[need.index].iter())),
                State::Open => {
                    return Err(need.by.error(format!("{} {looping}", self.label(need.index))));
                }
                State::Done { .. } => {}
            }
        }
        Ok(())
    }

    fn depth(&self, index: usize, states: &[State]) -> Result<usize> {
        let depths = self.needs[index].iter().map(|need| match states[need.index] {
            State::Done { depth } => depth + 1,
            State::Waiting | State::Open => 0,
        });
        match depths.max().unwrap_or(0) {
            depth @ ..=MAX_DEPTH => Ok(depth),
            _ => Err(self.definitions[index].error(format!(
                "{} builds on a chain of more than {MAX_DEPTH} definitions",
                self.label(index)
            ))),
        }
    }

    /// A few definitions that each use the next one twice would stand for billions of parts.
    pub fn limit_expansion(&self, order: &[usize], own: impl Fn(&Node) -> usize) -> Result<()> {
        let mut sizes = vec![0; self.needs.len()];
        for &index in order {
            let definition = self.definitions[index];
            let needed = self.needs[index].iter().map(|need| sizes[need.index]);
            sizes[index] = needed.fold(own(definition), usize::saturating_add);
            if sizes[index] > MAX_EXPANSION {
                let label = self.label(index);
                let cause = format!("{label} expands to more than {MAX_EXPANSION} parts");
                return Err(definition.error(cause));
            }
        }
        Ok(())
    }

    fn label(&self, index: usize) -> String {
        let node = self.definitions[index];
        node.token("name").map_or(format!("this `xs:{}`", node.tag), |name| format!("`{name}`"))
    }
}

/// An arena that is filled in the order that a `Graph` gives.
pub(super) struct Arena<T>(Vec<Option<T>>);

impl<T> Arena<T> {
    pub fn new(len: usize) -> Self {
        Self((0..len).map(|_| None).collect())
    }

    pub fn set(&mut self, index: usize, component: T) {
        self.0[index] = Some(component);
    }

    pub fn finish(self) -> Vec<T> {
        self.0.into_iter().map(|slot| slot.expect("the order holds every index")).collect()
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        self.0[index].as_ref().expect("a component is built after those it needs")
    }
}
