using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SweepCluster.Web.Tests.Manual;

/// <summary>Runs the recipes of the manual as they are printed, over TLS and with a token. Only the node's address is swapped.</summary>
public sealed class RecipeTests(SecuredWebNode live) : IClassFixture<SecuredWebNode>
{
    [Theory]
    [InlineData("curl", 3.7, "bash", "command -v curl && command -v jq")]
    [InlineData("Python", 3.8, "/usr/bin/python3", "/usr/bin/python3 -c 'import requests'")]
    [InlineData("R", 3.9, "Rscript", "Rscript -e 'library(httr)'")]
    public async Task A_recipe_submits_a_spec_and_fetches_its_best_fits(string heading, decimal r0To, string program, string probe)
    {
        using var study = new Study();
        Repository.Require(!OperatingSystem.IsWindows() && (await RunAsync(study, "sh", "-c", probe)).Code == 0, $"success from: {probe}");
        File.Move(study.Data, study.Path("data", "ecdc-cases.csv"));
        Directory.CreateSymbolicLink(study.Path("certs"), live.Certificates.Root);
        study.Write("recipe", Recipe(heading).Replace("https://a.example.org:7480", live.Url, StringComparison.Ordinal));

        study.Write("paper.toml", Study.Spec(r0To, "data/ecdc-cases.csv").Replace("pi_a =", "pi_b =", StringComparison.Ordinal));
        var refused = await RunAsync(study, program, "recipe");
        study.Write("paper.toml", Study.Spec(r0To, "data/ecdc-cases.csv"));
        var done = await RunAsync(study, program, "recipe");

        Assert.NotEqual(0, refused.Code);
        Assert.Contains("paper.toml:21:1", refused.Output + refused.Error);
        Assert.Contains("United Kingdom", done.Expect(0).Output);
        var sweep = (await live.Node.Service.ListAsync(Token))[^1];
        Assert.Equal("first-try", sweep.Name);
        Assert.Equal(
            await live.Http.GetByteArrayAsync($"/api/v1/sweeps/{sweep.Id}/files/report.html", Token),
            File.ReadAllBytes(study.Path("report.html")));
    }

    private static string Recipe(string heading) => Regex
        .Match(File.ReadAllText(Repository.Path("docs", "http.md")), $@"### {heading}\n.*?```\w+\n(.*?)```", RegexOptions.Singleline)
        .Groups[1].Value;

    private static async Task<SweepExit> RunAsync(Study study, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = study.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["no_proxy"] = "127.0.0.1", ["NO_PROXY"] = "127.0.0.1" },
        };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync(Token);
        var error = process.StandardError.ReadToEndAsync(Token);
        await process.WaitForExitAsync(Token);
        return new(process.ExitCode, await output, await error);
    }
}
