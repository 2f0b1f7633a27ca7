//! Matrices from .npy files and tables.

use subsup_files::{Floats, Matrix, Precision};

use super::*;

fn open(content: impl AsRef<[u8]>) -> Result<Matrix> {
    Matrix::open(saved(content).path(), &options("{}"), &Warnings::default())
}

fn values(content: impl AsRef<[u8]>) -> (usize, usize, Vec<f64>) {
    let matrix = open(content).unwrap();
    (matrix.rows(), matrix.columns(), matrix.into_f64().unwrap())
}

#[test]
fn every_numeric_type_in_both_byte_orders() {
    macro_rules! check {
        ($($code:literal: $value:expr),*) => {$(
            for (order, bytes) in [('<', $value.to_le_bytes()), ('>', $value.to_be_bytes())] {
                let read = values(npy(&format!("{order}{}", $code), "(1,)", &bytes));
                assert_eq!(read, (1, 1, vec![$value as f64]), "{order}{}", $code);
            }
        )*};
    }
    check!("b1": 1u8, "i1": -3i8, "u1": 200u8, "i2": -300i16, "u2": 60_000u16, "i4": -16_777_217i32);
    check!("u4": u32::MAX, "i8": i64::MIN, "u8": u64::MAX, "f4": 0.1f32, "f8": -0.1f64);
}

#[test]
fn the_same_matrix_in_each_form() {
    let expected = (2, 3, vec![1.0, -2.0, 3.0, 4.0, 5.0, 6.0]);
    for content in [stored("fortran.npy"), stored("one.npz"), gzip(stored("fortran.npy"))] {
        assert_eq!(values(content), expected);
    }
    for text in [
        "1,-2,3\n4,5,6\n",
        "# x y z\n1 -2 3\n4 5 6\n",
        ",0,1,2\n0,1,-2,3\n1,4,5,6\n",
        "a,b\n\"[1, -2]\",3\n[ 4.  5.],6\n",
        "v\n\"[np.float64(1.0), np.int8(-2), np.float32(3e0)]\"\n\"array([4., 5., 6.], dtype=float32)\"\n",
        "[[1, -2, 3], [4, 5, 6]]",
        "{\"v\": [1, -2, 3]}\n{\"v\": [4, 5, 6e0]}\n",
    ] {
        assert_eq!(values(text), expected, "{text}");
    }
}

#[test]
fn an_array_may_be_wider_than_a_table() {
    let wide = npy("|u1", "(1, 150000)", &[7; 150_000]);
    assert_eq!(cells(table(wide, &[]).unwrap()).unwrap()[0].len(), 150_000);
    #[cfg(target_os = "linux")]
    assert_refused(table(npy("|u1", "(0, 1000000000000)", &[]), &[]), &["1000000000000 columns", "memory"]);
}

#[test]
fn a_large_array_is_mapped() {
    let numbers: Vec<f32> = (0..1 << 20).map(|number| number as f32).collect();
    let file = saved(npy("=f4", "(1024, 1024)", bytemuck::cast_slice(&numbers)));
    let matrix = Matrix::open(file.path(), &options("{}"), &Warnings::default()).unwrap();
    assert!(matrix.values() == Floats::F32(&numbers));
    if cfg!(target_os = "linux") {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        assert!(maps.contains(file.path().to_str().unwrap()));
    }
}

#[test]
fn arrays_that_are_refused() {
    assert_refused(open(npy("<f8", "(1000000, 1000000)", &[0; 8])), &["7.3 TiB", "8 bytes"]);
    assert_refused(open(npy("<f8", "(4294967296, 4294967296)", &[])), &["cut short"]);
    assert_refused(open(npy("<f8", "(1,)", &[0; 16])), &["16 bytes"]);
    assert_refused(open(npy("<f8", "(-1,)", &[])), &["damaged"]);
    assert_refused(open(npy("<f8", "(99999999999, 0)", &[])), &["no columns"]);
    assert_refused(open(npy("|O", "(1,)", &[0; 8])), &["Python objects"]);
    assert_refused(open(npy("|u1", "(1, 1, 1)", &[0])), &["3 dimensions"]);
    let with_nan = [0.0, 0.0, f32::NAN, 0.0].map(f32::to_le_bytes).concat();
    assert_refused(open(npy("<f4", "(2, 2)", &with_nan)), &["row 1, column 0", "NaN"]);
}

#[test]
fn lists_that_are_refused() {
    assert_refused(open("v\n[1 2]\n[3]\n"), &["line 3, column \"v\"", "1 numbers, but the first row has 2"]);
    assert_refused(open("v\n[1 ... 2]\n"), &["shortened"]);
    assert_refused(open("v\n[1 nan]\n"), &["entry 2"]);
    assert_refused(open("{\"v\": [1, null]}"), &["line 1", "entry 2", "missing"]);
}

#[test]
fn chosen_columns_of_parquet_with_ids_in_the_same_pass() {
    let mut table = table(stored("types.parquet"), &[]).unwrap();
    let [id, embedding, half] = ["id", "embedding", "half"].map(|name| table.column(name).unwrap());
    let mut ids = Ids::new();
    let matrix = Matrix::from_table(&mut table, &[embedding, half], Precision::Single, &mut |row| {
        ids.add_unique(row, id).map(drop)
    });
    assert_eq!(matrix.unwrap().values(), Floats::F32(&[1.0, 2.0, 1.5, 3.0, 4.0, 2.0, 0.5, -1.0, -3.0]));
    assert_eq!(ids.len(), 3);
}

#[test]
fn a_stray_word_does_not_hide_a_numeric_column() {
    let table = table("name,x,y\n1,oops,NA\nb,2,\nc,3,1\n", &[]).unwrap();
    assert_eq!(table.numeric_columns().unwrap(), ["x", "y"].map(|name| table.column(name).unwrap()));
}
