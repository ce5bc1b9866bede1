// Draws that are rare enough to leave to the caller's generator.
export declare function normal(): f64;
export declare function gamma(shape: f64): f64;
