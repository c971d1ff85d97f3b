//! Board inspection: from a conveyor's HDR video to a picture of every component.
