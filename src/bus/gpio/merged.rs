//! Several queues of edges, read as one. Each chip has its own queue, and in uAPI v1 so has each line.

use std::io;
use std::os::fd::BorrowedFd;

use super::{Edge, Inputs, MOST_EDGES};

#[derive(Default)]
pub struct Merged {
    queues: Vec<Queue>,
}

struct Queue {
    inputs: Box<dyn Inputs>,
    /// Each of its lines' place among all the lines.
    places: Vec<usize>,
}

impl Merged {
    pub fn add(&mut self, inputs: Box<dyn Inputs>, places: Vec<usize>) {
        self.queues.push(Queue { inputs, places });
    }
}

impl Inputs for Merged {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        self.queues.iter().flat_map(|queue| queue.inputs.fds()).collect()
    }

    fn is_high(&self, line: usize) -> io::Result<bool> {
        for queue in &self.queues {
            if let Some(own) = queue.places.iter().position(|&place| place == line) {
                return queue.inputs.is_high(own);
            }
        }
        Err(io::ErrorKind::InvalidInput.into())
    }

    fn edges(&mut self) -> io::Result<Vec<Edge>> {
        let mut edges = Vec::new();
        // Only after a round that finds nothing is every edge still to come newer than all of these.
        loop {
            let before = edges.len();
            for Queue { inputs, places } in &mut self.queues {
                edges.extend(inputs.edges()?.into_iter().map(|edge| Edge { line: places[edge.line], ..edge }));
            }
            if edges.len() == before || edges.len() >= MOST_EDGES || self.queues.len() == 1 {
                edges.sort_by_key(|edge| edge.at);
                return Ok(edges);
            }
        }
    }
}
