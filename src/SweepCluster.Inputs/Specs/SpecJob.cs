using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>One reading of a whole spec: its job, not yet checked by the engine, and how its files were understood.</summary>
/// <param name="Files">Those that the spec names.</param>
internal sealed record SpecJob(
    Job Job, StepChoice? Steps, SpecFaults Faults, IReadOnlyList<InputFile> Files, IReadOnlyList<string> Notes, string[] Warnings)
{
    /// <summary>The readings behind the job's <see cref="Backtest.Earlier"/>.</summary>
    public IReadOnlyList<SpecJob> Earlier { get; init; } = [];

    public static SpecJob Read(TomlSection root, KnownData known)
    {
        var model = SpecModel.Read(root, known);
        model = model with { Definition = PriorParameters.AddTo(model.Definition, root) };
        var arrays = new ArraySections(model.Definition);
        root = arrays.Expand(root);
        var draft = root.Find("simulate") is null
            ? FitSpec.Read(root, model.Definition, known)
            : SimulationSpec.Read(root, model.Definition, arrays);
        InputFile?[] files = [model.Source, .. draft.Files, .. arrays.Files];
        string[] warnings = [.. arrays.Warnings.Distinct(), .. draft.Warnings];
        return new(
            draft.Job with { Random = RandomSection.For(draft.Job, model.Random, root), Sources = [.. draft.Job.Sources, .. warnings] },
            model.Steps,
            new(root, model, draft),
            [.. files.OfType<InputFile>()],
            [.. draft.Notes, .. arrays.Notes.Distinct()],
            warnings);
    }

    public InputException Locate(JobException fault) => (fault.Place.Origin is { } index ? Earlier[index] : this).Faults.Locate(fault);
}
