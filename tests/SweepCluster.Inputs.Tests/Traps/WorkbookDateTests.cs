using SweepCluster.Inputs.Tests.Data;
using SweepCluster.Inputs.Tests.Specs;
using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>Excel counts a 29 February 1900, so its earlier serial numbers have another day 0 than its later ones.</summary>
public sealed class WorkbookDateTests : IDisposable
{
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Excel = "<fileVersion appName='xl'/>";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", 1, 2, 3, "1900-01-01")]
    [InlineData(Excel, 58, 59, 61, "1900-02-27")]
    [InlineData(Excel, 61, 62, 63, "1900-03-01")]
    [InlineData("", -16_556, -16_555, -16_554, "1854-09-01")]
    [InlineData("<fileVersion appName='Calc'/>", 59, 60, 61, "1900-02-27")]
    [InlineData("<workbookPr date1904='1'/>", 59, 60, 61, "1904-02-29")]
    public void Three_days_in_a_row_are_read_as_the_spreadsheet_shows_them(string about, int first, int second, int third, string date) =>
        Assert.Equal($"All {date} 4 3 1", Show(folder.Read(Book(about, first, second, third))));

    [Theory]
    [InlineData(59, 60, 61, "'1900-02-29'")]
    [InlineData(58, 59, 60, "'1900-02-29'")]
    [InlineData(0, 1, 2, "'1900-01-00'")]
    public void A_day_that_never_was_is_refused(int first, int second, int third, string shown) =>
        Assert.Contains(shown, Assert.Throws<InputException>(() => folder.Read(Book(Excel, first, second, third))).Cause);

    [Theory]
    [InlineData("43894")]
    [InlineData("20200304")]
    public void A_date_that_has_lost_its_format_in_a_table_of_parameters_is_a_date(string cell)
    {
        using var specs = new SpecFolder();
        specs.Write("values.csv", $"region,lockdown,population\nNorth,{cell},43894\n");
        var spec = SpecFolder.Edit(SpecFolder.Fit, "population = 100000\nlockdown = 2020-03-04", "[regions]\nparameters = \"values.csv\"");

        var settings = specs.Load(spec).Regions[0].Settings.ToDictionary(one => one.Parameter, one => one.Values.Single());

        Assert.Equal((3, 43_894), (settings["lockdown"], settings["population"]));
    }

    private static byte[] Book(string about, int first, int second, int third) => Zip(
        ("xl/_rels/workbook.xml.rels", $"<Relationship Id='a' Type='{Relations}/worksheet' Target='a.xml'/>"),
        ("xl/workbook.xml", $"<workbook xmlns:r='{Relations}'>{about}<sheet name='Data' r:id='a'/></workbook>"),
        ("xl/styles.xml", "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"),
        ("xl/a.xml", $"""
            <worksheet>
              <row><c t='str'><v>date</v></c><c t='str'><v>new cases</v></c></row>
              <row><c s='1'><v>{first}</v></c><c><v>4</v></c></row>
              <row><c s='1'><v>{second}</v></c><c><v>3</v></c></row>
              <row><c s='1'><v>{third}</v></c><c><v>1</v></c></row>
            </worksheet>
            """));
}
