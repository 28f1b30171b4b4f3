using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Inputs.Petab;

namespace SweepCluster.Cli.Authoring;

internal static class ImportCommand
{
    public static Command Create()
    {
        var problem = new Argument<string>("PROBLEM") { Description = "The YAML file of a PEtab problem, version 1." };
        var folder = new Option<string>("--out", "-o") { Description = "The folder to write to.", HelpName = "DIR", Required = true };
        var nominal = new Option<bool>("--nominal") { Description = "Fix every parameter at its nominal value." };
        var command = new Command("import", "Translate a PEtab problem into a spec, a model and data. It never overwrites a file.");
        command.Add(problem);
        command.With([folder, nominal]).SetAction(parsed =>
            Show(PetabImport.Write(parsed.GetRequiredValue(problem), parsed.GetRequiredValue(folder), parsed.GetValue(nominal))));
        return command;
    }

    private static void Show(PetabImport import)
    {
        foreach (var file in import.Spec.Files)
        {
            Output.Line($"Wrote {file.Path}");
        }

        var job = import.Spec.Job;
        Output.Line(
            $"It has {Numbers.Counted(job.Model.States.Count, "state")}, {Numbers.Counted(job.Regions.Count, "region")}, " +
            $"{Numbers.Counted(job.Regions.Sum(region => region.Measurements.Sum(series => series.Count)), "measurement")} and " +
            $"{Numbers.Counted(job.Estimate.Count, "parameter")} to estimate.");
        foreach (var note in import.Notes)
        {
            Output.Line(note);
        }

        Output.Line($"Next: sweep run {SafeText.Argument(import.Spec.Files[0].Path)}");
    }
}
