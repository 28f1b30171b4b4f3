using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Finds the line of a spec, or of its model file, that a fault in the job comes from.</summary>
internal sealed class SpecFaults(TomlSection root, SpecModel model, JobDraft draft)
{
    public InputException Locate(JobException fault)
    {
        var place = fault.Place;
        if (MethodSection.All.Select(method => method.PathTo(place)).FirstOrDefault(path => path is not null) is { } path)
        {
            return root.Locate(fault, path);
        }

        return place.Part switch
        {
            JobPart.Setting => Setting(fault),
            JobPart.Region or JobPart.Scenario => RegionOrScenario(fault),
            JobPart.Fit when place.Key == "shift_days" => draft.Series[0].Locate(fault, place.Key),
            JobPart.Fit => root.Locate(fault, "fit", place.Key),
            JobPart.Series => draft.Series[place.Index ?? 0].Locate(fault, place.Key),
            JobPart.Projection => root.Sections("scenario")[place.Index ?? 0].Locate(fault, place.Name, place.Key),
            JobPart.Simulation when (draft.Table, place.Index) is ({ } table, { } row) => table.Error(row, place.Name, fault.Message),
            JobPart.Simulation => root.Locate(fault, "simulate", place.Key),
            JobPart.Sensitivity => root.Locate(fault, SensitivitySection.PathTo(place)),
            JobPart.Random => root.Locate(fault, "random", place.Key),
            JobPart.Hub => root.Locate(fault, "forecast", "hub", place.Key, place.Name),
            JobPart.Report => root.Locate(fault, "report", place.Key),
            JobPart.Model when place.Key is { } key && root.Section("integration")?.Find(key) is { } own => own.Error(fault.Message),

            // Nobody can open a built-in model's file, and it is sound on its own, so the fault is in how the spec uses it.
            _ when ModelFile.IsInModel(place) => model.Source is null ? root.Locate(fault, "model") : model.File.Locate(fault),
            _ => new(root.File, fault.Message),
        };
    }

    private TomlSection? SectionOf(JobPlace place) => place.Index is { } index ? draft.Sections.ElementAtOrDefault(index) : null;

    /// <summary>The region's or scenario's own section, or else the section that made it without naming it.</summary>
    private InputException RegionOrScenario(JobException fault)
    {
        var place = fault.Place;
        if (SectionOf(place) is { } own)
        {
            return own.Locate(fault, place.Key == "surveys" ? "survey" : place.Key, place.Name);
        }

        if (place.Part == JobPart.Scenario)
        {
            return root.Locate(fault, "simulate");
        }

        return (root.Section("regions") ?? draft.Series[0]).Error(fault.Message);
    }

    /// <summary>The line that gives the parameter its values, or else the section in which they are missing.</summary>
    private InputException Setting(JobException fault)
    {
        var own = SectionOf(fault.Place);
        var grid = root.Section("grid");
        if (fault.Place.Name is not { } name)
        {
            return (grid ?? own)?.Error(fault.Message) ?? root.Locate(fault, "model");
        }

        var setter = MethodSection.ParameterTables(root).Prepend(own).FirstOrDefault(section => section?.Find(name) is not null);
        var lacking = own ?? grid ?? root.Section("estimate");
        return setter?.Locate(fault, name) ?? lacking?.Error(fault.Message) ?? root.Locate(fault, "model");
    }
}
