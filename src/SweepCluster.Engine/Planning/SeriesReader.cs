using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>Reads and checks what a job compares with its data.</summary>
internal static class SeriesReader
{
    public static FittedSeries[] Read(Job job, Model model) =>
        [.. ReadAll(job, model).Select((series, i) => WithExpected(series) with { IsLarge = IsLarge(series, i, job, model) })];

    private static FittedSeries[] ReadAll(Job job, Model model)
    {
        var outputs = new SeriesSum(model);
        if (job.Series.Count == 0)
        {
            var output = job.Fit.Output ?? (model.Outputs.FirstOrDefault() ?? model.Series[0]).Name;
            Require.That(
                job.Fit.Output is not null || job.Simulation is not null || ElementName.ArrayOf(output) == output,
                new(JobPart.Fit, Key: "output"),
                $"{ElementName.ArrayOf(output)} is an array, so say what the counts are: an output such as \"{output}\", or a sum.");
            return [Read(new(output, job.Fit.Loss), model, outputs, new(JobPart.Fit))];
        }

        Require.That(job.Series.Count <= Limits.Series, new(JobPart.Series), $"A job may have {Limits.Series:N0} series at most.");
        FittedSeries[] all = [.. job.Series.Select((series, i) => Read(series, model, outputs, new(JobPart.Series) { Index = i }))];
        foreach (var (index, series) in all.Index())
        {
            var place = new JobPlace(JobPart.Series) { Index = index };
            Require.That(
                series.Loss.IsLikelihood == all[0].Loss.IsLikelihood,
                place with { Key = "loss" },
                $"{series.Name} has {series.Loss.Description} and {all[0].Name} has {all[0].Loss.Description}, but the RMS cannot be "
                + "added to a likelihood. For least squares beside a likelihood, use the normal loss with an estimated sd.");
            if (!job.Regions.Any(region => region.MeasurementsOf(index).Any()))
            {
                var cause = $"The series {series.Name} has no observations.";
                throw new JobException(place, cause) { LackingData = [.. job.Regions.Select(one => new SkippedRegion(one.Name, cause))] };
            }
        }

        return WithDistinctNames(all);
    }

    /// <summary>A region's values of one series, however it holds them.</summary>
    public static IEnumerable<Measurement> MeasurementsOf(this Region region, int series)
    {
        if (region.Measurements.Count > 0)
        {
            return region.Measurements.ElementAtOrDefault(series) ?? [];
        }

        return series > 0 ? [] : region.Observations.Select(one => new Measurement(one.Day, one.Count) { Since = one.Day - one.Span });
    }

    /// <summary>The places of the series of which a region has a measurement.</summary>
    public static IEnumerable<int> SeriesWithValues(this Region region) =>
        Enumerable.Range(0, Math.Max(1, region.Measurements.Count)).Where(series => region.MeasurementsOf(series).Any());

    private static FittedSeries WithExpected(FittedSeries series)
    {
        Formula? Share(Formula? of) =>
            of is null ? null : new([.. of.Terms, .. series.Noise!.Terms, new Term.Call(Operation.Multiply)], of.Place);

        var output = series.Output;
        return series.Loss.Noise == NoiseKind.Chance
            ? series with { Expected = new($"reported {series.Name}", Share(output.Value)!, Share(output.Initial), output.Delay) }
            : series;
    }

    private static bool IsLarge(FittedSeries series, int index, Job job, Model model)
    {
        static bool Large(double value) => value > CountLoss.MostExpanded;

        // Only a number or a parameter is looked into. Any other formula may be large.
        bool MayBeLarge(Formula formula) => formula.Terms switch
        {
            [Term.Number number] => Large(number.Value),
            [Term.Name { Text: var name }] when model.FindParameter(name) is >= 0 and var parameter =>
                job.Grid.Concat(job.Regions.SelectMany(region => region.Settings))
                    .Any(one => one.Parameter == name && one.Values.Any(Large))
                || job.Estimate.Concat(job.Priors.Select(prior => prior.Range)).Any(one => one.Parameter == name && Large(one.To))
                || job.Regions.Any(region => region.Formulas.Any(one => one.Parameter == name))
                || (model.Defaults[parameter] is { } byDefault && MayBeLarge(byDefault)),
            _ => true,
        };

        return series.Loss is CountLoss
            && (job.Regions.Any(region => region.MeasurementsOf(index).Any(one => Large(one.Trials ?? one.Value)))
                || (series.Noise is { } dispersion && MayBeLarge(dispersion)));
    }

    // Two series may measure one output, as two laboratories would.
    private static FittedSeries[] WithDistinctNames(FittedSeries[] all)
    {
        var taken = new HashSet<string>();
        return Array.ConvertAll(all, series =>
        {
            var name = series.Name;
            for (var number = 2; !taken.Add(name); number++)
            {
                name = $"{series.Name} ({number})";
            }

            return series with { Name = name };
        });
    }

    private static FittedSeries Read(SeriesOptions options, Model model, SeriesSum outputs, JobPlace place)
    {
        JobPlace At(string key) => place with { Key = key };
        Require.That(Enum.IsDefined(options.Loss), At("loss"), "This loss is unknown.");
        var loss = Loss.Of(options.Loss, hasChance: options.Chance is not null);
        var output = outputs.Find(options.Output, At("output"));
        var series = new FittedSeries(options.Name ?? output.Name, output, loss);
        Require.Name(series.Name, At("name"));
        Require.That(options.Sd is null || loss.Noise == NoiseKind.Sd, At("sd"), $"sd means nothing to {loss.Description}.");
        Require.That(
            options.Dispersion is null || loss.Noise == NoiseKind.Dispersion,
            At("dispersion"),
            $"dispersion means nothing to {loss.Description}.");
        Require.That(
            options.Chance is null || loss.Noise == NoiseKind.Chance, At("chance"), $"chance means nothing to {loss.Description}.");

        if (options.Chance is not null)
        {
            var (chance, isFixed) = NameResolver.ReadOfSeries(model, options.Chance, At("chance"));
            return series with { Noise = chance, IsNoiseFixed = isFixed };
        }

        if (options.Sd is not null)
        {
            var (sd, isFixed) = NameResolver.ReadOfSeries(model, options.Sd, At("sd"), SeriesOptions.Predicted, output.Name);
            return series with { Noise = sd, IsNoiseFixed = isFixed };
        }

        if (loss.Noise == NoiseKind.Dispersion)
        {
            Require.That(
                options.Dispersion is not null || model.FindParameter(FitOptions.Dispersion) >= 0,
                At("loss"),
                $"The negative binomial loss needs a parameter named {FitOptions.Dispersion}.");
            var dispersion = NameResolver.ReadFixed(model, options.Dispersion ?? FitOptions.Dispersion, At("dispersion"));
            return series with { Noise = dispersion, IsNoiseFixed = true };
        }

        return series;
    }
}
