//! SciPy's sparse matrices.

use subsup_files::Matrix;

use super::*;

fn dense(content: Vec<u8>) -> Result<Vec<f64>> {
    Matrix::open(saved(content).path(), &options("{}"), &Warnings::default())?.into_f64()
}

fn with(file: &str, member: &str, content: Vec<u8>) -> Vec<u8> {
    rezipped(file, |name, own| if name == member { content.clone() } else { own })
}

fn integers(numbers: &[i64]) -> Vec<u8> {
    npy("=i8", &format!("({},)", numbers.len()), bytemuck::cast_slice(numbers))
}

#[test]
fn each_format_gives_the_same_matrix() {
    for name in ["csr.npz", "csc.npz", "coo.npz"] {
        assert_eq!(dense(stored(name)).unwrap(), [0, 0, 0, 1, 0, 0, 0, 0, 4, 5, 0, 0].map(f64::from));
        assert_eq!(cells(table(stored(name), &[]).unwrap()).unwrap()[2], ["4", "5", "0", "0"]);
    }
}

#[test]
fn other_formats_and_lies_are_refused() {
    for (file, member, content, cause) in [
        ("csr.npz", "format.npy", npy("|S3", "()", b"dia"), "\"dia\" is not read"),
        ("csr.npz", "indptr.npy", integers(&[0, 2, 1, 3]), "indptr.npy does not agree"),
        ("csr.npz", "indices.npy", integers(&[3, 0, 4]), "outside its 3 x 4"),
        ("csr.npz", "indices.npy", integers(&[3, 0, -1]), "holds -1"),
        ("csr.npz", "data.npy", npy("=f8", "(3,)", bytemuck::cast_slice(&[f64::NAN; 3])), "not a finite"),
        ("coo.npz", "row.npy", integers(&[0]), "another number of values"),
        ("coo.npz", "shape.npy", integers(&[4_000_000_000, 4]), "limit of 200 times"),
        ("coo.npz", "shape.npy", integers(&[100_000, 4_000_000_000]), "of memory"),
    ] {
        assert_refused(dense(with(file, member, content)), &[cause]);
    }
}
