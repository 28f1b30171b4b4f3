using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>The cells of a workbook that are most easily misread in silence.</summary>
public sealed class WorkbookCellTests : IDisposable
{
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("<c><f>1+2</f></c>", "a formula with no saved result")]
    [InlineData("<c t='e'><v>#DIV/0!</v></c>", "#DIV/0!")]
    public void A_count_that_a_formula_did_not_give_is_refused(string cell, string shown) =>
        Assert.Contains($"'{shown}' under 'new cases'", Assert.Throws<InputException>(() => folder.Read(Book(cell))).Message);

    [Theory]
    [InlineData("0.0")]
    [InlineData("0 \"a day\"")]
    [InlineData("[Red]0\\d")]
    public void A_formula_s_saved_result_is_read_in_a_hidden_row_and_in_any_format_of_numbers(string format) =>
        Assert.Equal("All 2020-03-01 4 3 1", Show(folder.Read(Book("<c s='2'><f>1+2</f><v>3</v></c>", format))));

    /// <summary>Three days in the 1904 date system, the second of them in a hidden row.</summary>
    private static byte[] Book(string secondCount, string format = "0") => Zip(
        ("xl/_rels/workbook.xml.rels", $"<Relationship Id='a' Type='{Relations}/worksheet' Target='a.xml'/>"),
        ("xl/workbook.xml", $"<workbook xmlns:r='{Relations}'><workbookPr date1904='true'/><sheet name='Data' r:id='a'/></workbook>"),
        ("xl/styles.xml", $"""
            <styleSheet>
              <numFmt numFmtId='170' formatCode='[$-409]d"."mmm'/><numFmt numFmtId='171' formatCode='{format}'/>
              <cellXfs><xf numFmtId='0'/><xf numFmtId='170'/><xf numFmtId='171'/></cellXfs>
            </styleSheet>
            """),
        ("xl/a.xml", $"""
            <worksheet>
              <row><c t='str'><v>date</v></c><c t='str'><v>new cases</v></c></row>
              <row><c s='1'><v>42429</v></c><c><v>4</v></c></row>
              <row hidden='1'><c s='1'><v>42430</v></c>{secondCount}</row>
              <row><c s='1'><v>42431</v></c><c><v>1</v></c></row>
            </worksheet>
            """));
}
