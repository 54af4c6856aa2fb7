use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use axum::body::{Body, Bytes, to_bytes};
use axum::http::{Request, Response, StatusCode};
use axum::routing::post;
use axum::{Extension, Router};
use http_body::Frame;
use timeveil_runtime::{Label, LatePolicy, Pacer, PacerLayer, Recorder};
use tokio::time::{Instant, Sleep, sleep};
use tower_layer::Layer;
use tower_service::Service;

use super::{builder, ms};
use crate::{exact, table};

/// A body whose one frame comes after a delay.
struct Slow(Pin<Box<Sleep>>, Option<Result<&'static str, &'static str>>);

fn slow(delay: u64, frame: Result<&'static str, &'static str>) -> Body {
    Body::new(Slow(Box::pin(sleep(ms(delay))), Some(frame)))
}

impl http_body::Body for Slow {
    type Data = Bytes;
    type Error = &'static str;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        std::task::ready!(self.0.as_mut().poll(context));
        Poll::Ready(self.1.take().map(|frame| frame.map(|text| Frame::data(text.into()))))
    }
}

/// The request's body says what to do.
async fn handler(order: String) -> Result<(Extension<Label>, Body), StatusCode> {
    let body = match &*order {
        "early" => return Err(StatusCode::UNAUTHORIZED),
        "panic" => panic!("in the handler"),
        "stream" => slow(70, Ok("streamed")),
        work => {
            sleep(ms(work.parse().unwrap())).await;
            "done".into()
        }
    };
    Ok((Extension(Label::new().with_class("known")), body))
}

fn router(layer: PacerLayer) -> Router {
    Router::new().route("/", post(handler).layer(layer))
}

async fn send(layer: PacerLayer, body: impl Into<Body>) -> (u128, Response<Body>) {
    let start = Instant::now();
    let response = router(layer).call(Request::post("/").body(body.into()).unwrap()).await.unwrap();
    (start.elapsed().as_millis(), response)
}

async fn status(layer: PacerLayer, body: impl Into<Body>) -> (u128, u16) {
    let (time, response) = send(layer, body).await;
    (time, response.status().as_u16())
}

fn pacer() -> Pacer {
    builder().build(&exact(&[5])).unwrap()
}

#[tokio::test(start_paused = true)]
async fn responses_early_returns_rejections_and_panics_are_held() {
    assert_eq!(status(pacer().layer(), "20").await, (50, 200));
    assert_eq!(status(pacer().layer(), "60").await, (100, 200));
    assert_eq!(status(pacer().layer(), "early").await, (50, 401));
    assert_eq!(status(pacer().layer(), vec![0xff]).await, (50, 400));
    let start = Instant::now();
    assert!(tokio::spawn(status(pacer().layer(), "panic")).await.unwrap_err().is_panic());
    assert_eq!(start.elapsed(), ms(50));
}

/// Fails at once, or panics before it has made a future.
#[derive(Clone)]
struct Broken {
    panics: bool,
}

impl<B> Service<Request<B>> for Broken {
    type Response = Response<Body>;
    type Error = &'static str;
    type Future = Ready<Result<Response<Body>, &'static str>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, _: Request<B>) -> Self::Future {
        assert!(!self.panics);
        ready(Err("broken"))
    }
}

#[tokio::test(start_paused = true)]
async fn a_service_that_fails_or_panics_in_its_call_is_held() {
    for panics in [false, true] {
        let start = Instant::now();
        let call = pacer().layer().layer(Broken { panics }).call(Request::new(Body::empty()));
        let error = tokio::spawn(call).await.ok().map(|result| result.unwrap_err());
        assert_eq!((start.elapsed(), error), (ms(50), (!panics).then_some("broken")));
    }
}

#[tokio::test(start_paused = true)]
async fn late_work_can_fail_with_503() {
    let pacer = builder().late_policy(LatePolicy::Fail).build(&exact(&[5])).unwrap();
    assert_eq!(status(pacer.layer(), "60").await, (50, 503));
}

#[tokio::test(start_paused = true)]
async fn the_response_can_choose_the_reply() {
    let supervisor = table(&[": request 1", "yes no: t 2", "no: t 3, yes 0", ": no 0"]);
    let pacer =
        Pacer::builder().input("request").reply("no").reply("yes").build(&supervisor).unwrap();
    let layer =
        pacer.layer().choose_reply(|head| if head.status.is_success() { "yes" } else { "no" });
    assert_eq!(status(layer.clone(), "1").await, (10, 200));
    assert_eq!(status(layer, "early").await, (20, 401));
    assert_eq!(status(pacer.layer().choose_reply(|_| "maybe"), "1").await, (20, 503));
}

#[tokio::test(start_paused = true)]
async fn a_slow_request_body_does_not_use_up_the_padding() {
    assert_eq!(status(pacer().layer(), slow(45, Ok("20"))).await, (95, 200));
    assert_eq!(status(pacer().layer(), slow(5, Err("cut off"))).await, (5, 400));
    assert_eq!(status(pacer().layer().body_limit(1), "20").await, (0, 413));
}

#[tokio::test(start_paused = true)]
async fn only_the_head_of_a_streamed_response_is_held() {
    let start = Instant::now();
    let (head, response) = send(pacer().layer(), "stream").await;
    let body = to_bytes(response.into_body(), 99).await.unwrap();
    assert_eq!((head, start.elapsed(), &body[..]), (50, ms(70), &b"streamed"[..]));
}

#[tokio::test(start_paused = true)]
async fn the_class_is_recorded_and_goes_no_further() {
    let recorder = Recorder::new(9);
    let layer = builder().recorder(recorder.clone()).build_open().layer();
    let (time, response) = send(layer.clone(), "20").await;
    assert_eq!((time, response.extensions().get::<Label>()), (20, None));
    send(layer, "early").await;
    assert!(recorder.take().samples().eq([("known", ms(20)), ("unclassed", ms(0))]));
}

#[test]
fn a_held_request_takes_under_a_kilobyte() {
    let mut service =
        builder().build(&exact(&[9999])).unwrap().layer().layer(Broken { panics: false });
    let mut held = Vec::with_capacity(100);
    let used = allocation_counter::measure(|| {
        for _ in 0..100 {
            let mut call = service.call(Request::post("/").body(Body::empty()).unwrap());
            assert!(call.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
            held.push(call);
        }
    });
    assert!(used.bytes_current < 100 * 1024, "{used:?}");
}
