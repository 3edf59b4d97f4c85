use hullform_kernel::{Tolerance, Unit};

/// How a file is to be written. A format uses those that apply to it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The unit of the file's lengths. By default, IGES, STEP and DXF take the model's own unit or
    /// else metres, drawings millimetres, and OBJ and STL metres.
    pub unit: Option<Unit>,
    /// How closely to follow a shape that the format cannot hold exactly; by default, from its size.
    pub tolerance: Option<Tolerance>,
}
