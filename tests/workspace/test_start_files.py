def test_mai_open_refuses_a_path_that_names_nothing(run_mai, tmp_path):
    code, _, said = run_mai("open", tmp_path, tmp_path / "*.xlsx")
    assert code == 2 and "*.xlsx: There is no such file or folder" in said
