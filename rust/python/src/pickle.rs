//! Writes values in Python's `pickle` format. Unlike JSON it has infinities, and Python makes the
//! protocol's objects from it without a line of its own.

use rustc_hash::FxHashMap;

const MARK: u8 = b'(';
const STOP: u8 = b'.';
const BINFLOAT: u8 = b'G';
const NONE: u8 = b'N';
const REDUCE: u8 = b'R';
const BINUNICODE: u8 = b'X';
const GLOBAL: u8 = b'c';
const LONG_BINGET: u8 = b'j';
const LONG_BINPUT: u8 = b'r';
const TUPLE: u8 = b't';
const NEWTRUE: u8 = 0x88;
const NEWFALSE: u8 = 0x89;
const LONG1: u8 = 0x8a;

pub trait Pickle {
    fn pickle(&self, out: &mut Pickler);
}

/// An object that Python makes once and keeps for the whole run.
#[derive(PartialEq, Eq, Hash)]
pub enum Kept {
    Class(&'static str),
    Name(&'static str),
    /// An instance of this class, made from one number or word.
    Numbered(&'static str, u32),
    Variant(&'static str, &'static str),
}

#[derive(Default)]
pub struct Pickler {
    bytes: Vec<u8>,
    kept: FxHashMap<Kept, u32>,
}

impl Pickler {
    pub fn add(&mut self, value: &dyn Pickle) {
        value.pickle(self);
    }

    /// Opens a tuple of all that is added before the matching `end_tuple`.
    pub fn begin_tuple(&mut self) {
        self.bytes.push(MARK);
    }

    pub fn end_tuple(&mut self) {
        self.bytes.push(TUPLE);
    }

    /// An instance of a class in `_views.py`.
    pub fn object(&mut self, class: &'static str, arguments: &[&dyn Pickle]) {
        self.keep(Kept::Class(class));
        self.add(&arguments);
        self.bytes.push(REDUCE);
    }

    pub fn keep(&mut self, kept: Kept) {
        if let Some(&index) = self.kept.get(&kept) {
            return self.write(LONG_BINGET, &index.to_le_bytes());
        }
        match kept {
            Kept::Class(name) => {
                self.write(GLOBAL, format!("manet_multipath._views\n{name}\n").as_ref());
            }
            Kept::Name(name) => self.add(&name),
            Kept::Numbered(class, number) => self.object(class, &[&u64::from(number)]),
            Kept::Variant(class, name) => self.object(class, &[&name]),
        }
        let index = self.kept.len() as u32 + 1;
        self.kept.insert(kept, index);
        self.write(LONG_BINPUT, &index.to_le_bytes());
    }

    /// Python keeps the value that was added last, in place of the one that it remembered before.
    pub fn remember(&mut self) {
        self.write(LONG_BINPUT, &[0; 4]);
    }

    /// Adds that value again.
    pub fn recall(&mut self) {
        self.write(LONG_BINGET, &[0; 4]);
    }

    /// Ends the message, which must hold one value.
    pub fn take(&mut self) -> Vec<u8> {
        self.bytes.push(STOP);
        std::mem::take(&mut self.bytes)
    }

    fn write(&mut self, opcode: u8, argument: &[u8]) {
        self.bytes.push(opcode);
        self.bytes.extend_from_slice(argument);
    }
}

impl Pickle for f64 {
    fn pickle(&self, out: &mut Pickler) {
        out.write(BINFLOAT, &self.to_be_bytes());
    }
}

impl Pickle for u64 {
    fn pickle(&self, out: &mut Pickler) {
        // With room for the sign.
        let length = (u64::BITS - self.leading_zeros()) as u8 / 8 + 1;
        out.write(LONG1, &[length]);
        let bytes = u128::from(*self).to_le_bytes();
        out.bytes.extend_from_slice(&bytes[..length.into()]);
    }
}

impl Pickle for usize {
    fn pickle(&self, out: &mut Pickler) {
        out.add(&(*self as u64));
    }
}

impl Pickle for u8 {
    fn pickle(&self, out: &mut Pickler) {
        out.add(&u64::from(*self));
    }
}

impl Pickle for bool {
    fn pickle(&self, out: &mut Pickler) {
        out.bytes.push(if *self { NEWTRUE } else { NEWFALSE });
    }
}

impl Pickle for str {
    fn pickle(&self, out: &mut Pickler) {
        out.write(BINUNICODE, &(self.len() as u32).to_le_bytes());
        out.bytes.extend_from_slice(self.as_bytes());
    }
}

impl<T: Pickle> Pickle for Option<T> {
    fn pickle(&self, out: &mut Pickler) {
        match self {
            Some(value) => out.add(value),
            None => out.bytes.push(NONE),
        }
    }
}

/// A tuple, so that a method cannot change the order to which its answer refers.
impl<T: Pickle> Pickle for [T] {
    fn pickle(&self, out: &mut Pickler) {
        out.begin_tuple();
        self.iter().for_each(|item| item.pickle(out));
        out.end_tuple();
    }
}

impl<A: Pickle, B: Pickle> Pickle for (A, B) {
    fn pickle(&self, out: &mut Pickler) {
        [&self.0 as &dyn Pickle, &self.1][..].pickle(out);
    }
}

impl<T: Pickle + ?Sized> Pickle for &T {
    fn pickle(&self, out: &mut Pickler) {
        (**self).pickle(out);
    }
}
