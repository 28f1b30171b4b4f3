using System.Security.Cryptography;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>Every example, from the file chooser to its finished page.</summary>
public sealed class ExampleTests(Chromium chromium, WebNode node) : IClassFixture<Chromium>, IClassFixture<WebNode>
{
    public static TheoryData<string> Names => [.. Example.All.Select(example => example.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task An_example_is_submitted_by_keyboard_through_the_file_chooser_and_shows_the_numbers_of_its_report(string name)
    {
        Repository.RequireLongTests();
        var example = Example.Find(name)!;
        using var folder = new TempFolder();
        example.WriteTo(folder.Root);
        await using var tab = await chromium.OpenAsync($"{node.Url}/");

        // A chooser shows one folder at a time, and tells the page nothing of it.
        await tab.PressAsync("#open-submit");
        foreach (var together in example.Files.GroupBy(Path.GetDirectoryName))
        {
            await tab.ChooseAsync("#choose-files", [.. together.Select(file => folder.Path(file))]);
        }

        await tab.SeeAsync("#next-step", $"Ready to send {example.Files.Count} file");
        await tab.PressAsync("#send");
        await tab.SeeAsync("#sweep-head", $"^{name}(?s).*Finished");

        var id = SpecFile.Load(folder.Path(example.Spec)).Sweep.Id;
        Assert.Contains($"#/sweeps/{id}", tab.Page.Url);
        Assert.Equal(
            example.Files.Select(file => (file, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(folder.Path(file)))))).Order(),
            (await node.Node.Service.StatusAsync(id, Token)).Inputs.Select(input => (input.Path, input.Sha256)).Order());
        Assert.Empty(await tab.DifferencesFromReportAsync(chromium, node.Http));
        Assert.Empty(tab.Complaints);
    }
}
