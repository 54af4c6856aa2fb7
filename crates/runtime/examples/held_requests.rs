//! What it costs to hold 10,000 requests at once on two worker threads, beside a bare
//! `tokio::time::sleep_until`. Prints one line of JSON, for `cargo xtask bench gate`.

mod common;

use std::error::Error;
use std::future::{Ready, ready};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use axum::body::Body;
use axum::http::{Request, Response};
use timeveil_runtime::{Paced, Pacer};
use tokio::time::{Instant, sleep_until};
use tower_layer::Layer;
use tower_service::Service;

use common::{padding, percentile};

const REQUESTS: u32 = 10_000;
/// The requests arrive evenly over this time, which is less than they are held.
const ARRIVALS: Duration = Duration::from_millis(400);
const HOLD_TICKS: u32 = 500;
const HOLD: Duration = Duration::from_millis(HOLD_TICKS as u64);
const ROUNDS: usize = 5;

/// A service that does no work.
#[derive(Clone)]
struct Idle;

impl<B> Service<Request<B>> for Idle {
    type Response = Response<Body>;
    type Error = std::convert::Infallible;
    type Future = Ready<Result<Response<Body>, Self::Error>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, _: Request<B>) -> Self::Future {
        ready(Ok(Response::default()))
    }
}

/// The 99th percentile of how much longer than [`HOLD`] a request takes, in microseconds.
async fn lateness<F: Future + Send + 'static>(
    mut request: impl FnMut() -> F,
) -> Result<f64, Box<dyn Error>> {
    let (first, mut tasks) = (Instant::now(), Vec::new());
    for number in 0..REQUESTS {
        let arrival = first + ARRIVALS * number / REQUESTS;
        if Instant::now() < arrival {
            sleep_until(arrival).await;
        }
        let held = request();
        tasks.push(tokio::spawn(async move {
            let start = Instant::now();
            held.await;
            start.elapsed().checked_sub(HOLD)
        }));
    }
    let mut late = Vec::new();
    for task in tasks {
        late.push(task.await?.ok_or("a request ended early")?.as_secs_f64() * 1e6);
    }
    Ok(percentile(late, 99))
}

/// All that stays allocated for a held request, its empty response included.
fn bytes_each(service: &mut Paced<Idle>) -> i64 {
    let mut held = Vec::with_capacity(REQUESTS as usize);
    let used = allocation_counter::measure(|| {
        for _ in 0..REQUESTS {
            let mut call = service.call(Request::new(Body::empty()));
            assert!(call.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
            held.push(call);
        }
    });
    used.bytes_current / i64::from(REQUESTS)
}

#[tokio::main(flavor = "multi_thread", worker_threads = 2)]
async fn main() -> Result<(), Box<dyn Error>> {
    let pacer = Pacer::builder().input("request").reply("reply").build(&padding(HOLD_TICKS))?;
    let mut service = pacer.layer().layer(Idle);
    let (mut gated, mut bare) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        gated.push(lateness(|| service.call(Request::new(Body::empty()))).await?);
        bare.push(lateness(|| async { sleep_until(Instant::now() + HOLD).await }).await?);
    }
    println!(
        r#"{{"requests": {REQUESTS}, "bytes_each": {}, "gate_us": {:.0}, "sleep_until_us": {:.0}}}"#,
        bytes_each(&mut service),
        percentile(gated, 50),
        percentile(bare, 50),
    );
    Ok(())
}
