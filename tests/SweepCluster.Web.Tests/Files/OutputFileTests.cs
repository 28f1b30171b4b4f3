using System.IO.Compression;
using System.Text.Json.Nodes;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Web.Tests.Files;

public sealed class OutputFileTests(WebNode live) : IClassFixture<WebNode>
{
    [Fact]
    public async Task Every_file_fetched_alone_or_in_the_archive_has_the_bytes_of_a_local_run()
    {
        using var study = new Study();
        var spec = $"{Study.Spec()}\n[bootstrap]\nreplicates = 20\npermutations = 100\n";
        var local = await study.RunAsync(study.Write("study.toml", spec));
        var expected = Directory.EnumerateFiles(local, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(local, path).Replace('\\', '/'))
            .Where(name => !name.StartsWith('.') && !name.StartsWith("progress.db", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ToList();

        var files = $"/api/v1/sweeps/{(await live.Http.FinishAsync(spec))[..10]}/files";

        Assert.Contains("result.json", expected);
        Assert.Equal(expected, (await live.Http.GetAsync(files, Token).JsonAsync()).AsArray().Select(name => (string)name!));
        using var archive = new ZipArchive(new MemoryStream(await live.Http.GetByteArrayAsync($"{files}.zip", Token)));
        archive.ExtractToDirectory(study.Path("unpacked"));
        foreach (var name in expected.Except(["run.json"]))
        {
            Assert.Equal(File.ReadAllBytes(Path.Combine(local, name)), await live.Http.GetByteArrayAsync($"{files}/{name}", Token));
            Assert.Equal(File.ReadAllBytes(Path.Combine(local, name)), File.ReadAllBytes(study.Path("unpacked", name)));
        }

        var record = await live.Http.GetAsync($"{files}/run.json", Token).JsonAsync();
        Assert.Equal(Hashes(JsonNode.Parse(File.ReadAllText(Path.Combine(local, "run.json")))!), Hashes(record));

        static IEnumerable<string?> Hashes(JsonNode run) => run["inputs"]!.AsArray().Select(input => (string?)input!["sha256"]);
    }

    [Theory]
    [InlineData("reslt.json", "Did you mean 'result.json'")]
    [InlineData("..%2Fsweeps.db", "has no file")]
    [InlineData("progress.db", "has no file")]
    public async Task A_name_that_is_no_output_file_is_not_found(string name, string fault)
    {
        var id = await live.Http.FinishAsync(Study.Spec());

        Assert.Contains(fault, (string?)(await live.Http.GetAsync($"/api/v1/sweeps/{id}/files/{name}", Token).JsonAsync(404))["error"]);
    }

    [Fact]
    public async Task A_sweep_has_files_only_from_its_end_until_it_is_deleted()
    {
        var endless = Sweep.Create(Samples.Job(regions: 1, steps: 5_000), new() { Prune = false });
        await live.Node.Service.SubmitAsync(new Submission(endless.JobBytes, endless.Options), Token);
        await live.Http.GetAsync($"/api/v1/sweeps/{endless.Id}/files/result.json", Token).JsonAsync(409);
        await live.Http.DeleteAsync($"/api/v1/sweeps/{endless.Id}", Token).JsonAsync(409);
        await live.Node.Service.CancelAsync(endless.Id, Token);

        var sweep = $"/api/v1/sweeps/{await live.Http.FinishAsync(Study.Spec(r0To: 3.5m))}";
        await live.Http.GetAsync($"{sweep}/files/result.json", Token).JsonAsync();
        await live.Http.DeleteAsync(sweep, Token).JsonAsync();

        await live.Http.GetAsync($"{sweep}/files/result.json", Token).JsonAsync(404);
        await live.Http.DeleteAsync(sweep, Token).JsonAsync(404);
    }
}
