//! The binary supervisor file: a magic number, a version, a bincode body, and a CRC-32 of all that.
//!
//! The version and the checksum are four bytes each, little-endian. Lists are decoded an item at a
//! time, so memory follows the bytes that are there and never a count that the file declares.

use bincode::config::standard;
use bincode::{BorrowDecode, Encode};

use crate::load::{MAGIC, refuse};
use crate::{Error, Supervisor, SupervisorBuilder};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 30;

impl Supervisor {
    /// The bytes of a binary supervisor file, for [`Supervisor::from_bytes`], which reads up to
    /// 1 GiB. The checksum catches damage, not forgery.
    pub fn to_bincode(&self) -> Vec<u8> {
        let row = |state| (self.withhold.row(state), self.next.row(state));
        let states: Vec<_> = (0..self.state_count()).map(row).collect();
        let mut bytes = [MAGIC, &VERSION.to_le_bytes()].concat();
        append(&mut bytes, (&self.names, states, self.initial, &self.tick, &self.own_names));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }
}

fn append(bytes: &mut Vec<u8>, value: impl Encode) {
    bincode::encode_into_std_write(value, bytes, standard()).expect("a vector takes any bytes");
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Supervisor, Error> {
    let mut body = Body(checked_body(bytes)?);
    let mut builder =
        SupervisorBuilder::new(body.list::<&str>()?.into_iter().map(Into::into).collect());
    for _ in 0..body.item::<u64>()? {
        builder.add_state(body.list::<u32>()?, body.list::<(u32, u32)>()?);
    }
    let mut supervisor = builder.build(body.item()?)?;
    supervisor.tick = body.item::<Option<&str>>()?.map(Into::into);
    if body.item()? {
        supervisor = supervisor.with_own_names(body.list::<(&str, &str)>()?);
    }
    if body.0.is_empty() { Ok(supervisor) } else { Err(damaged("it goes on after its end")) }
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], Error> {
    if bytes.len() > MAX_BYTES {
        return Err(refuse("the file is larger than the limit of 1 GiB"));
    }
    let cut = || damaged("it is cut short");
    let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| damaged("its first bytes are wrong"))?;
    let (version, rest) = rest.split_first_chunk().ok_or_else(cut)?;
    let version = u32::from_le_bytes(*version);
    if version != VERSION {
        return Err(refuse(format!(
            "the file has version {version}, and this release reads version {VERSION}"
        )));
    }
    let (body, checksum) = rest.split_last_chunk().ok_or_else(cut)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    Ok(body)
}

fn damaged(how: &str) -> Error {
    refuse(format!("the binary supervisor file is damaged: {how}"))
}

/// What is left to read.
struct Body<'a>(&'a [u8]);

impl<'a> Body<'a> {
    fn item<T: BorrowDecode<'a, ()>>(&mut self) -> Result<T, Error> {
        let (item, length) = bincode::borrow_decode_from_slice(self.0, standard())
            .map_err(|_| damaged("its contents are malformed"))?;
        self.0 = &self.0[length..];
        Ok(item)
    }

    fn list<T: BorrowDecode<'a, ()>>(&mut self) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        for _ in 0..self.item::<u64>()? {
            items.push(self.item()?);
        }
        Ok(items)
    }
}
