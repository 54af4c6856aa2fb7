//! The tokio gate as a tower layer for HTTP services.
//!
//! The request's body is received before the clock starts. Otherwise a client could send the body
//! just before the moment, use up the padding, and see whether the work then overruns.

use std::error::Error as StdError;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::response::Parts;
use http::{Request, Response, StatusCode};
use http_body::Body;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use tower_layer::Layer;
use tower_service::Service;

use crate::{HoldError, Label, Pacer};

/// The same as axum's.
const DEFAULT_BODY_LIMIT: usize = 2 << 20;

type ChooseReply = dyn Fn(&Parts) -> &'static str + Send + Sync;
type BoxError = Box<dyn StdError + Send + Sync>;

/// Holds every response, error and panic of an HTTP service at a [`Pacer`].
///
/// | case | the client gets |
/// |---|---|
/// | the request's body is over the limit, or breaks off | 413 or 400 at once, and the service is not called |
/// | the hold fails with a [`HoldError`] | 503, with an empty body |
/// | the response's body is a stream | the head at its moment, and then each frame as it comes, **not held** |
///
/// ```
/// use axum::http::StatusCode;
/// use axum::routing::post;
/// use axum::{Extension, Router};
/// use timeveil_runtime::{Label, Pacer, Supervisor};
///
/// async fn login(name: String) -> (StatusCode, Extension<Label>) {
///     let class = if name == "ada" { "known" } else { "unknown" };
///     (StatusCode::UNAUTHORIZED, Extension(Label::new().with_class(class)))
/// }
///
/// # let file = include_bytes!("../doc/login.json");
/// let supervisor = Supervisor::from_bytes(file)?;
/// let pacer = Pacer::builder().input("submit").reply("reply").build(&supervisor)?;
/// let app: Router = Router::new().route("/login", post(login).layer(pacer.layer()));
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct PacerLayer {
    pacer: Pacer,
    body_limit: usize,
    choose_reply: Option<Arc<ChooseReply>>,
}

impl Pacer {
    /// A layer that holds the responses of a service.
    pub fn layer(&self) -> PacerLayer {
        PacerLayer { pacer: self.clone(), body_limit: DEFAULT_BODY_LIMIT, choose_reply: None }
    }
}

impl PacerLayer {
    /// Names the reply that a response is, unless its handler's [`Label`] does. Without this, and
    /// for an error or a panic, it is the pacer's first reply.
    #[must_use]
    pub fn choose_reply(
        self,
        choose: impl Fn(&Parts) -> &'static str + Send + Sync + 'static,
    ) -> Self {
        Self { choose_reply: Some(Arc::new(choose)), ..self }
    }

    /// The most bytes of a request's body, 2 MiB by default. The layer receives the whole body,
    /// without its trailers, before it starts the clock and calls the service.
    #[must_use]
    pub fn body_limit(self, bytes: usize) -> Self {
        Self { body_limit: bytes, ..self }
    }
}

impl fmt::Debug for PacerLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PacerLayer").field("body_limit", &self.body_limit).finish_non_exhaustive()
    }
}

impl<S> Layer<S> for PacerLayer {
    type Service = Paced<S>;

    fn layer(&self, inner: S) -> Paced<S> {
        Paced { inner, layer: self.clone() }
    }
}

/// A service behind a [`PacerLayer`].
#[derive(Clone, Debug)]
pub struct Paced<S> {
    inner: S,
    layer: PacerLayer,
}

impl<S, In, Out> Service<Request<In>> for Paced<S>
where
    S: Service<Request<Full<Bytes>>, Response = Response<Out>> + Clone + Send + 'static,
    S::Future: Send,
    S::Error: Send,
    In: Body + Send + 'static,
    In::Data: Send,
    In::Error: Into<BoxError>,
    Out: Default + Send + 'static,
{
    type Response = Response<Out>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response<Out>, S::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        // The service that was made ready takes the call, and a clone waits for the next.
        let unready = self.inner.clone();
        let inner = std::mem::replace(&mut self.inner, unready);
        let PacerLayer { pacer, body_limit, choose_reply } = self.layer.clone();
        // This box keeps the request and the service out of the future that waits.
        let starting = Box::pin(async move {
            let request = receive(request, body_limit).await?;
            Ok(pacer.begin_async().run_to_label(respond(inner, request, choose_reply)))
        });
        Box::pin(async move {
            let held = match starting.await {
                Ok(held) => held,
                Err(status) => return Ok(empty(status)),
            };
            match held.await {
                Ok(result) => result.map(|response| *response),
                Err(error) => Ok(unavailable(&error)),
            }
        })
    }
}

async fn respond<S: Service<R, Response = Response<B>>, R, B>(
    mut service: S,
    request: R,
    choose_reply: Option<Arc<ChooseReply>>,
) -> (Label, Result<Box<Response<B>>, S::Error>) {
    match service.call(request).await {
        Ok(response) => {
            let (mut head, body) = response.into_parts();
            let label = take_label(&mut head, choose_reply.as_deref());
            (label, Ok(Box::new(Response::from_parts(head, body))))
        }
        Err(error) => (Label::new(), Err(error)),
    }
}

async fn receive<B: Body<Error: Into<BoxError>>>(
    request: Request<B>,
    limit: usize,
) -> Result<Request<Full<Bytes>>, StatusCode> {
    let (head, body) = request.into_parts();
    match Limited::new(body, limit).collect().await {
        Ok(body) => Ok(Request::from_parts(head, Full::new(body.to_bytes()))),
        Err(error) if error.is::<LengthLimitError>() => Err(StatusCode::PAYLOAD_TOO_LARGE),
        Err(_) => Err(StatusCode::BAD_REQUEST),
    }
}

/// The label holds the secret, so no outer layer gets to see it.
fn take_label(head: &mut Parts, choose_reply: Option<&ChooseReply>) -> Label {
    let label = head.extensions.remove::<Label>().unwrap_or_default();
    match choose_reply {
        Some(choose) if label.reply.is_none() => label.with_reply(choose(head)),
        _ => label,
    }
}

fn unavailable<B: Default>(error: &HoldError) -> Response<B> {
    // Late work has been reported as an overrun. The others mean that code and model disagree.
    if *error != HoldError::Late {
        tracing::error!(target: "timeveil", %error, "a response was not sent");
    }
    empty(StatusCode::SERVICE_UNAVAILABLE)
}

fn empty<B: Default>(status: StatusCode) -> Response<B> {
    let mut response = Response::default();
    *response.status_mut() = status;
    response
}
