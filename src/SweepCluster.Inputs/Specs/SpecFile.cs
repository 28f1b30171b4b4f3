using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>A spec that has been read, with its model and data, and fully checked.</summary>
/// <param name="Files">The spec, then every other file that was read.</param>
/// <param name="Notes">How the files were understood, as sentences.</param>
public sealed record SpecFile(Sweep Sweep, IReadOnlyList<InputFile> Files, IReadOnlyList<string> Notes)
{
    public Job Job => Sweep.Job;

    /// <summary>What the job will do, in a line for each part of it.</summary>
    public IEnumerable<string> Plan =>
        JobPlan.Lines(Job).Concat(RandomSection.Describe(Job)).Concat(Steps is null ? [] : [Steps.Explanation]);

    /// <summary>What to say before a run: that a key which is about something else slows the search of a grid. Or null.</summary>
    public string? Caution => Steps is { IsSideEffect: true } && Sweep.Grids.Any(grid => grid.Axes.Count > 0) ? Steps.Explanation : null;

    /// <summary>What had to be assumed about a table, such as the order of its groups, and which origins are skipped.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    private StepChoice? Steps { get; init; }

    /// <exception cref="InputException">A file is at fault.</exception>
    public static SpecFile Load(string path, SweepOptions? options = null) => Load(path, options, sent: null);

    /// <param name="sent">If given, the only files that the spec can name.</param>
    internal static SpecFile Load(string path, SweepOptions? options, SentFiles? sent)
    {
        var file = TextFile.Read(path);
        var root = TopLevel(TomlFile.Parse(path, file.Text, sent));
        var origins = root.Find("simulate") is null ? root.Section("forecast")?.Find("origins") : null;
        var read = origins is null ? SpecJob.Read(root, new()) : BacktestSpec.Read(root, origins, options);
        try
        {
            var sweep = Sweep.Create(HubSection.AddTo(read.Job, root), options);
            var files = read.Files.Prepend(new(path, file.Sha256)).Distinct();
            return new(sweep, [.. files], read.Notes) { Steps = read.Steps, Warnings = read.Warnings };
        }
        catch (JobException fault)
        {
            throw read.Locate(fault);
        }
    }

    private static TomlSection TopLevel(TomlSection root)
    {
        if (root.Find("model") is null && root.Find("states") is { } states)
        {
            throw states.KeyError(
                $"This is a model file, not a spec. Write a spec with model = \"{Path.GetFileName(root.File)}\", and run that.");
        }

        SensitivitySection.RefuseInFit(root);
        string[] ofSimulation = ["simulate", "sensitivity"];
        return root.Allow(
            ["model", "grid", .. FitSpec.Keys, "scenario", .. ofSimulation, "inputs", "integration", "random", "indices", "arrays"]);
    }
}
