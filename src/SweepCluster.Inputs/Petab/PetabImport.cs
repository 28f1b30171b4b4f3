using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Tables;
using SweepCluster.Inputs.Petab.Translation;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Petab;

/// <summary>A PEtab problem that has been written as a spec, a model and a data file.</summary>
/// <param name="Spec">The spec, as read back from those files.</param>
/// <param name="Notes">Sentences about what was assumed, renamed or left aside.</param>
public sealed record PetabImport(SpecFile Spec, IReadOnlyList<string> Notes)
{
    /// <summary>Translates a problem of PEtab version 1. It never overwrites a file.</summary>
    /// <param name="problem">The path of its YAML file.</param>
    /// <param name="nominal">Fixes every parameter at its nominal value.</param>
    /// <exception cref="InputException">The problem is at fault, or needs something that is not supported.</exception>
    public static PetabImport Write(string problem, string folder, bool nominal = false)
    {
        var translated = Translate(new(problem), nominal);
        var writer = new ProblemWriter(translated);
        NewFiles.Write(folder, writer.Files().Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text))), "the import");
        var spec = ReadBack(Path.Combine(folder, ProblemWriter.SpecName));
        if (!HasSameMeasurements(spec.Job, translated))
        {
            throw new InputException(
                spec.Files[^1].Path,
                "This file is not read back with the problem's measurements, so do not fit it. Try other ids for the conditions.");
        }

        var renamed = Wording.List(writer.Names.Renamed.Select(pair => $"{pair.Key} is {pair.Value}"));
        return new(spec, renamed is "" ? translated.Notes : [.. translated.Notes, $"Some ids have another meaning here, so {renamed}."]);
    }

    private static Problem Translate(ProblemFile files, bool nominal)
    {
        try
        {
            return new(files, nominal);
        }
        catch (FormatException tooLarge)
        {
            throw new InputException(files.Model, tooLarge.Message);
        }
    }

    private static SpecFile ReadBack(string path)
    {
        try
        {
            return SpecFile.Load(path);
        }
        catch (InputException fault)
        {
            throw new InputException(fault.Place, $"The problem was written, but cannot be run as it stands. {fault.Cause}");
        }
    }

    /// <summary>
    /// The reader of data knows the aliases of places and codes for missing values, which must not change what is fitted.
    /// </summary>
    private static bool HasSameMeasurements(Job job, Problem problem)
    {
        static IEnumerable<Measurement> Sorted(IEnumerable<Measurement> all) =>
            all.OrderBy(one => one.Time).ThenBy(one => one.Value).ThenBy(one => one.Sd);

        return job.Regions.Count == problem.Regions.Count && problem.Series.Index().All(series =>
        {
            var points = series.Item.Points.ToLookup(point => point.Condition, point => point.Measurement);
            return job.Regions.Zip(problem.Regions.Keys)
                .All(region => Sorted(region.First.Measurements[series.Index]).SequenceEqual(Sorted(points[region.Second])));
        });
    }
}
