mod contract;
use crate::front::Front;
use crate::heuristic::*;
use crate::monitor::{Monitor, Stop};
use crate::search::*;
use contract::Contracted;

pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

pub fn solve(problem: &Problem, monitor: &mut Monitor) -> Result<Front, Stop> {
    let h = ideal_point_near(problem, Reach::Region, monitor)?;
    if knob("CONTRACT", 0.0) > 0.0 {
        let c = Contracted::new(problem, &h, monitor)?.unwrap();
        let p =
            Problem { graph: &c.graph, origin: c.start, target: Some(c.goal), ..problem.clone() };
        let mut front = go(&p, None, monitor)?;
        front.paths.prune(&mut front.leaves);
        c.unpack(&mut front);
        let _ = c.bytes();
        return Ok(front);
    }
    go(problem, Some(h), monitor)
}

fn go(problem: &Problem, h: Option<Heuristic>, monitor: &mut Monitor) -> Result<Front, Stop> {
    let back = knob("BACK", 0.0) > 0.0;
    let mut p = if back { problem.reversed() } else { problem.clone() };
    p.order[..=knob("LEAD", 0.0) as usize].rotate_right(1);
    let eps = knob("EPS", 0.0);
    let mut front = if eps > 0.0 {
        let guide = match h {
            Some(h) if back => h,
            _ => ideal_point_near(&p.reversed(), Reach::Region, monitor)?,
        };
        let mvh =
            for_one_start(&p, &guide, &vec![eps; p.objectives()], u64::MAX, monitor)?.unwrap();
        let mut f = Run::new(&p, Method::LNamoaDrMvh(&mvh)).finish(monitor);
        f.stats.heuristic_size = mvh.size();
        f
    } else {
        let h = match h {
            Some(h) if !back => h,
            _ => ideal_point_near(&p, Reach::Region, monitor)?,
        };
        let mut f = Run::new(&p, Method::NamoaDr(&h)).finish(monitor);
        f.stats.heuristic_size = h.size();
        f
    };
    front.sort();
    Ok(front)
}
