using System.Collections;
using SweepCluster.Reports.Files;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Files;

public sealed class FolderTests
{
    [Fact]
    public void A_new_result_replaces_all_of_the_old_one_and_nothing_else()
    {
        using var written = new Written(MadeUp.Fit());
        File.WriteAllText(written.Path("figures/mine.svg"), "mine");

        var files = ResultFiles.Write(MadeUp.Simulation(), written.Folder);

        Assert.Empty(files.Kept);
        Assert.Equal(
            files.Names.Concat([Manifest.FileName, "figures/mine.svg"]).Order(StringComparer.Ordinal), Contents(written.Folder).Keys);
    }

    [Fact]
    public void A_file_that_the_user_edited_is_kept_each_time()
    {
        using var written = new Written(MadeUp.Fit());
        var ours = written.Text("best.csv");
        foreach (var (edit, place) in new[] { ("first", "kept/best.csv"), ("second", "kept/best-2.csv") })
        {
            File.WriteAllText(written.Path("best.csv"), edit);

            Assert.Equal([place], ResultFiles.Write(MadeUp.Fit(), written.Folder).Kept);
            Assert.Equal((edit, ours), (written.Text(place), written.Text("best.csv")));
        }
    }

    [Fact]
    public void A_failure_half_way_leaves_the_earlier_result_whole_and_no_draft()
    {
        using var written = new Written(MadeUp.Fit());
        var before = Contents(written.Folder);
        var failing = MadeUp.Fit("Another").With(region => region with { Bootstrap = region.Bootstrap! with { Losses = new FullDisk() } });

        Assert.Throws<IOException>(() => ResultFiles.Write(failing, written.Folder));

        Assert.Equal(before, Contents(written.Folder));
    }

    [Fact]
    public void Drafts_that_a_killed_run_left_are_cleared_away()
    {
        using var written = new Written(MadeUp.Fit());
        var before = Contents(written.Folder);
        Directory.CreateDirectory(written.Path(".sweep-drafts"));
        File.WriteAllText(written.Path(".sweep-drafts/best.csv"), "region,da");
        File.WriteAllText(written.Path(".sweep-writing"), "");
        File.Delete(written.Path("result.json"));

        ResultFiles.Write(MadeUp.Fit(), written.Folder);

        Assert.Equal(before, Contents(written.Folder));
    }

    [Fact]
    public void A_second_writer_is_refused()
    {
        using var temp = new TempFolder();
        using var first = new OutputFolder(temp.Root);

        Assert.Throws<IOException>(() => ResultFiles.Write(MadeUp.Fit(), temp.Root));
    }

    [Fact]
    public void A_damaged_list_of_files_removes_nothing_that_is_not_a_result()
    {
        using var written = new Written(MadeUp.Fit());
        string[] names = ["../outside.csv", "progress.db"];
        foreach (var name in names)
        {
            File.WriteAllText(written.Path(name), name);
            File.AppendAllText(written.Path(Manifest.FileName), $"{Manifest.Hash(written.Path(name))}  {name}\n");
        }

        ResultFiles.Write(MadeUp.Fit(), written.Folder);

        Assert.Equal(names, names.Select(written.Text));
    }

    [Fact]
    public void An_atomic_write_that_fails_leaves_the_file_as_it_was()
    {
        using var temp = new TempFolder();
        var path = temp.Write("run.json", "old");

        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal([new("run.json", "old")], Contents(temp.Root));

        AtomicFile.Write(path, "new"u8.ToArray());
        Assert.Equal([new("run.json", "new")], Contents(temp.Root));
    }

    [Fact]
    public void Names_stay_inside_the_folder_and_apart_on_any_file_system()
    {
        using var written = new Written(MadeUp.Fit([.. MadeUp.HostileNames, "x", new string('w', 200)]));

        Assert.Equal([written.Folder], Directory.GetFileSystemEntries(written.Parent));
        Assert.All(written.Figures, name => Assert.Matches(@"^figures/[a-z0-9_][a-z0-9_-]{1,120}\.svg$", name));
        Assert.Equal(12, written.Figures.Count(name => name.EndsWith("-fit.svg", StringComparison.Ordinal)));
        Assert.Contains("../x", written.Labels("figures/x-fit.svg"));
        Assert.Contains("..\\X", written.Labels("figures/x-2-fit.svg"));
    }

    [Fact]
    public void Names_stay_text_in_every_table_and_in_result_json()
    {
        using var written = new Written(MadeUp.Fit(MadeUp.HostileNames));
        var expected = MadeUp.HostileNames.Select(name => name == "=1+1" ? "'=1+1" : name).ToList();

        Assert.All(written.Names.Where(name => name.EndsWith(".csv", StringComparison.Ordinal)), name =>
        {
            var rows = written.Csv(name);
            Assert.Equal(expected, rows.Skip(1).Select(row => row[0]).Distinct());
            Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
        });
        var regions = System.Text.Json.Nodes.JsonNode.Parse(written.Text("result.json"))!["regions"]!.AsArray();
        Assert.Equal(MadeUp.HostileNames, regions.Select(region => (string)region!["name"]!));
    }

    [Theory]
    [InlineData("+1", "'+1")]
    [InlineData("-A1", "'-A1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData(" =1", "' =1")]
    [InlineData("'=1", "''=1")]
    [InlineData("a\n=1", "a␊=1")]
    [InlineData("Guinea-Bissau", "Guinea-Bissau")]
    public void No_scenario_name_is_a_formula_to_a_spreadsheet(string name, string cell)
    {
        using var written = new Written(MadeUp.Simulation(MadeUp.Run(name)));

        Assert.Equal((cell, cell), (written.Csv("summaries.csv")[1][0], written.Csv("trajectories.csv")[1][0]));
    }

    private static SortedDictionary<string, string> Contents(string folder) => new(
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(folder, path).Replace('\\', '/'), File.ReadAllText),
        StringComparer.Ordinal);

    /// <summary>Fails while its table is being written, as a full disk would.</summary>
    private sealed class FullDisk : IReadOnlyList<double>
    {
        public int Count => 2;

        public double this[int index] => throw new IOException("The disk is full.");

        public IEnumerator<double> GetEnumerator() => throw new IOException("The disk is full.");

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
