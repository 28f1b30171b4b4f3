using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Finds the line of a spec, or of its model file, that a fault in the job comes from.</summary>
internal sealed class SpecFaults(TomlSection root, SpecModel model, Draft draft)
{
    public InputException Locate(JobException fault)
    {
        var place = fault.Place;
        return place.Part switch
        {
            JobPart.Setting => Setting(fault),
            JobPart.Region or JobPart.Scenario => Owner(place)?.Locate(fault, place.Key == "surveys" ? "survey" : place.Key, place.Name)
                ?? root.Locate(fault, place.Part == JobPart.Scenario ? "simulate" : root.Find("regions") is null ? "data" : "regions"),
            JobPart.Fit => root.Locate(fault, place.Key == "shift_days" ? "data" : "fit", place.Key),
            JobPart.Bootstrap => root.Locate(fault, "bootstrap", place.Key),
            JobPart.Posterior => root.Locate(fault, "posterior", place.Key),
            JobPart.Prior => root.Locate(fault, "posterior", "priors", place.Name, place.Key),
            JobPart.Projection => root.Sections("scenario", Limits.Projections)
                .ElementAtOrDefault(place.Index ?? 0)?.Locate(fault, place.Name, place.Key)
                ?? root.Error(fault.Message),
            JobPart.Simulation => root.Locate(fault, "simulate", place.Key),
            JobPart.Report => root.Locate(fault, "report", place.Key),
            JobPart.Model when place.Key is { } key && root.Section("integration")?.Find(key) is { } own => own.Error(fault.Message),

            // Nobody can open a built-in model's file, and it is sound on its own, so the fault is in how the spec uses it.
            _ when ModelFile.Holds(place) => model.Source is null ? root.Locate(fault, "model") : model.File.Locate(fault),
            _ => new(root.File, fault.Message),
        };
    }

    private TomlSection? Owner(JobPlace place) => place.Index is { } index ? draft.Owners.ElementAtOrDefault(index) : null;

    /// <summary>The line that gives the parameter its values, or else the table in which they are missing.</summary>
    private InputException Setting(JobException fault)
    {
        TomlSection?[] tables = [Owner(fault.Place), root.Section("grid"), root.Section("posterior")?.Section("priors")];
        var entry = fault.Place.Name is { } name
            ? tables.Select(table => table?.Find(name)).FirstOrDefault(found => found is not null)
            : null;
        return entry?.KeyError(fault.Message)
            ?? (fault.Place.Name is null ? tables[1] ?? tables[0] : tables[0] ?? tables[1])?.Error(fault.Message)
            ?? root.Locate(fault, "model");
    }
}
