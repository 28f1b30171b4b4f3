using System.IO.Compression;
using System.Net.Http.Headers;
using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Web.Tests.Files;

public sealed class FormTests(WebNode live) : IClassFixture<WebNode>, IDisposable
{
    private readonly Study study = new();

    [Theory]
    [InlineData("data/cases.csv", "data/cases.csv")]
    [InlineData("data/cases.csv", "cases.csv")]
    [InlineData("data/cases.csv", "study/data/cases.csv")]
    [InlineData(@"data\cases.csv", "data/cases.csv")]
    [InlineData("../data/./cases.csv", "cases.csv")]
    public async Task A_form_starts_the_sweep_that_the_same_files_give_on_this_machine(string inSpec, string sentAs)
    {
        var local = SpecFile.Load(study.Write("study.toml", Study.Spec()));

        var sweep = await live.Http.SubmitAsync(Form(Study.Spec(file: inSpec), (sentAs, Study.Counts)));

        Assert.Equal(local.Sweep.Id, (string?)sweep["id"]);
        Assert.Equal("study", (string?)sweep["name"]);
        Assert.Equal(local.Files[1].Sha256, (string?)sweep["inputs"]![1]!["sha256"]);
    }

    [Fact]
    public async Task A_model_file_and_packed_data_are_read_as_they_are_on_this_machine()
    {
        var spec = Study.Spec(file: "données.csv.gz").Replace("\"sir-unrecorded\"", "\"models/mine.toml\"", StringComparison.Ordinal);
        Directory.CreateDirectory(study.Path("models"));
        var model = study.Write("models/mine.toml", BuiltInModels.Text("sir-unrecorded"));
        using (var packing = new GZipStream(File.Create(study.Path("données.csv.gz")), CompressionLevel.Fastest))
        {
            packing.Write(Encoding.UTF8.GetBytes(Study.Counts));
        }

        using var form = Form(spec, ("mine.toml", File.ReadAllText(model)));
        form.Add(new ByteArrayContent(File.ReadAllBytes(study.Path("données.csv.gz"))), "file", "données.csv.gz");
        var sweep = await live.Http.SubmitAsync(form, query: "name=Mine&owner=ada&priority=-2");

        Assert.Equal(SpecFile.Load(study.Write("study.toml", spec)).Sweep.Id, (string?)sweep["id"]);
        Assert.Equal("Mine ada -2", $"{sweep["name"]} {sweep["owner"]} {sweep["priority"]}");
        Assert.Equal(["study.toml", "mine.toml", "données.csv.gz"], sweep["inputs"]!.AsArray().Select(input => (string?)input!["path"]));
    }

    [Fact]
    public async Task A_spec_cannot_name_a_file_of_the_server_nor_learn_whether_it_is_there()
    {
        var model = study.Write("model.toml", BuiltInModels.Text("sir-unrecorded"));
        string[] specs =
        [
            Study.Spec(file: study.Data),
            Study.Spec(file: study.Path("data", "absent.csv")),
            Study.Spec(file: $"../../{Path.GetFileName(study.Root)}/data/cases.csv"),
            Study.Spec(file: "other.csv").Replace("\"sir-unrecorded\"", $"'{model}'", StringComparison.Ordinal),
            $"{Study.Spec(file: "other.csv")}\n[regions]\npopulations = '{study.Data}'",
        ];
        Assert.NotNull(SpecFile.Load(study.Write("study.toml", specs[0])));

        foreach (var spec in specs)
        {
            var refusal = await live.Http.SubmitAsync(Form(spec, ("other.csv", Study.Counts)), 400);
            Assert.EndsWith(
                "was not sent with the spec. A submitted spec can name only the files that come with it.", $"{refusal["cause"]}");
        }
    }

    [Theory]
    [InlineData("../cases.csv")]
    [InlineData("data/../../cases.csv")]
    [InlineData(@"..\cases.csv")]
    [InlineData("/data/cases.csv")]
    [InlineData("C:/data/cases.csv")]
    public async Task A_file_whose_name_leads_outside_the_upload_is_refused(string name) =>
        Assert.Contains("leads outside the upload", await RefusalAsync(Form(Study.Spec(), (name, Study.Counts))));

    [Fact]
    public async Task A_file_is_never_taken_for_another_of_the_same_name()
    {
        var twoFolders = $"{Study.Spec()}\n[regions]\npopulations = 'census/cases.csv'";

        Assert.Contains("was not sent", await RefusalAsync(Form(Study.Spec(), ("old/cases.csv", Study.Counts))));
        Assert.Contains("cannot be both", await RefusalAsync(Form(twoFolders, ("cases.csv", Study.Counts))));
        Assert.Contains("Two files are called", await RefusalAsync(Form(twoFolders, ("cases.csv", Study.Counts), ("cases.csv", ""))));
        Assert.Contains("could be", await RefusalAsync(Form(Study.Spec(file: "cases.csv"), ("a/cases.csv", ""), ("b/cases.csv", ""))));
    }

    [Fact]
    public async Task A_fault_is_placed_in_the_file_as_it_was_sent_and_nothing_is_left_on_the_server()
    {
        var before = Directory.GetDirectories(Path.GetTempPath(), "sweep-upload-*");
        var misspelt = Study.Spec().Replace("pi_a =", "pi_b =", StringComparison.Ordinal);
        const string BadCount = "region,date,cases\nFrance,2020-03-01,1\nFrance,2020-03-02,many\nFrance,2020-03-03,4\n";

        var inSpec = await live.Http.SubmitAsync(Form(misspelt, ("cases.csv", Study.Counts)), 400);
        var inData = await live.Http.SubmitAsync(Form(Study.Spec(), ("data/cases.csv", BadCount)), 400);

        Assert.Equal($"study.toml:21:1: {inSpec["cause"]}", (string?)inSpec["error"]);
        Assert.Equal("study.toml 21 1", $"{inSpec["file"]} {inSpec["line"]} {inSpec["column"]}");
        Assert.Equal("data/cases.csv 3", $"{inData["file"]} {inData["line"]}");
        Assert.DoesNotContain("sweep-upload-", $"{inSpec}{inData}");
        Assert.Empty(Directory.GetDirectories(Path.GetTempPath(), "sweep-upload-*").Except(before));
    }

    [Fact]
    public async Task A_malformed_form_is_refused_with_what_a_form_should_be()
    {
        var whole = Form(Study.Spec(), ("cases.csv", Study.Counts));
        var bytes = await whole.ReadAsByteArrayAsync(Token);
        (HttpContent Form, string Fault)[] forms =
        [
            (new MultipartFormDataContent { { new StringContent(""), "file", "cases.csv" } }, "no part 'spec'"),
            (new MultipartFormDataContent { { new StringContent(""), "spec" }, { new StringContent(""), "spec" } }, "two parts 'spec'"),
            (new MultipartFormDataContent { { new StringContent(""), "file" } }, "has no file name"),
            (new MultipartFormDataContent { { new StringContent(""), "name" } }, "goes in the URL"),
            (new ByteArrayContent(bytes[..^100]) { Headers = { ContentType = whole.Headers.ContentType } }, "cut short"),
            (new ByteArrayContent(bytes) { Headers = { ContentType = new("multipart/form-data") } }, "no boundary"),
        ];

        foreach (var (form, fault) in forms)
        {
            Assert.Contains(fault, await RefusalAsync(form));
        }
    }

    [Theory]
    [InlineData("name=", "name must be one line")]
    [InlineData("owner=a%1B[2J", "owner must be one line")]
    [InlineData("priority=11", "from -10 to 10")]
    [InlineData("priority=high", "a whole number")]
    [InlineData("nmae=x", "Did you mean 'name'")]
    public async Task A_wrong_label_is_refused(string query, string fault) =>
        Assert.Contains(fault, (string?)(await live.Http.SubmitAsync(Form(Study.Spec()), 400, query))["error"]);

    [Fact]
    public async Task An_oversized_upload_is_refused_and_the_node_goes_on()
    {
        using var large = File.Create(study.Path("large.csv"));
        large.SetLength(Limits.JobBytes);
        using var form = Form(Study.Spec());
        form.Add(new StreamContent(large), "file", "cases.csv");
        using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/sweeps") { Content = form };
        request.Headers.Expect.Add(new NameValueWithParametersHeaderValue("100-continue"));

        var refusal = await live.Http.SendAsync(request, Token).JsonAsync(413);

        Assert.Contains("128 MiB", (string?)refusal["error"]);
        await live.Http.SubmitAsync(Form(Study.Spec(), ("cases.csv", Study.Counts)));
    }

    public void Dispose() => study.Dispose();

    private async Task<string?> RefusalAsync(HttpContent form) => (string?)(await live.Http.SubmitAsync(form, 400))["error"];
}
