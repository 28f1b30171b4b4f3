using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>
/// One observed quantity as a spec states it: a <c>[[series]]</c> laid over <c>[fit]</c> and <c>[data]</c>, or those two alone.
/// </summary>
internal sealed class SeriesSection
{
    private static readonly string[] ColumnKeys = ["trials_column", "sd_column"];
    private static readonly string[] SdKeys = ["sd", "sd_column"];
    private static readonly string[] BinomialKeys = ["chance", "trials_column"];
    private static readonly string[] TimeKeys = ["date_column", "time_column", "time_unit"];

    private SeriesSection(TomlSection keys, Loss loss)
    {
        Keys = keys;
        Loss = loss;
    }

    /// <summary>The keys of <c>[fit]</c> that each series may also have.</summary>
    private static IReadOnlyList<string> FitKeys { get; } = ["output", "loss", "sd", "dispersion", "chance", .. ColumnKeys];

    /// <summary>Its own keys, and the defaults that apply to it.</summary>
    public TomlSection Keys { get; }

    public Loss Loss { get; }

    /// <summary>The formula of its standard deviation, dispersion or chance, if it has one.</summary>
    public TomlValue? Noise => Keys.Find("sd") ?? Keys.Find("dispersion") ?? Keys.Find("chance");

    public string? Output => Keys.Find("output")?.AsName();

    /// <summary>One for each <c>[[series]]</c>, or else the only one.</summary>
    public static List<SeriesSection> All(TomlSection root)
    {
        var data = root.Section("data")?.Allow(SeriesSource.DataKeys);
        var fit = root.Section("fit")?.Allow([.. FitKeys, "tolerance", "level"]);

        // A misspelt loss is an error even if every series has its own.
        LossOf(fit?.Find("loss"));
        var defaults = (fit?.Entries ?? []).Where(entry => FitKeys.Contains(entry.Key)).Concat(data?.Entries ?? []).ToList();
        if (defaults.Find(entry => defaults.Find(other => other.Key == entry.Key) != entry) is { } twice)
        {
            throw twice.KeyError($"'{twice.Key}' is given both here and in [fit]. Keep one.");
        }

        var listed = root.Sections("series", Limits.Series);
        if (listed.Count == 0)
        {
            return data is null
                ? throw root.Error("The spec has nothing to do. Add [data] to fit the model, or [simulate] to run it without data.")
                : [Read(data.With(defaults), [])];
        }

        string[] allowed = ["name", .. FitKeys.Union(SeriesSource.DataKeys)];
        List<SeriesSection> all = [.. listed.Select(own => Read(own.Allow(allowed), defaults))];
        all.ForEach(series => series.Keys.Require("output", "\"deaths\""));
        return defaults.Find(entry => IsNoise(entry.Key) && !all.Exists(series => series.Keys.Find(entry.Key) == entry)) is { } unused
            ? throw unused.KeyError($"'{unused.Key}' would have no effect, since no series takes it. Remove it.")
            : all;
    }

    /// <param name="output">The output or state to fit if the spec names none.</param>
    public SeriesOptions Options(string output) => new(Output ?? output, Loss.Kind)
    {
        Name = Keys.Find("name")?.AsName(),
        Sd = Keys.Find("sd")?.AsFormula(),
        Dispersion = Keys.Find("dispersion")?.AsFormula(),
        Chance = Keys.Find("chance")?.AsFormula(),
    };

    public SeriesSource Source() => new(
        Keys.Find("name")?.AsName() ?? Output ?? "the series",
        Output,
        Keys.With(Keys.Entries.Where(entry => SeriesSource.DataKeys.Contains(entry.Key))));

    private static Loss LossOf(TomlValue? named) =>
        named?.AsChoice([.. Loss.All.Select(loss => (loss.Key, loss))]) ?? Loss.Of(new FitOptions().Loss);

    private static bool IsNoise(string key) => key is "sd" or "sd_column" or "dispersion" or "chance" or "trials_column";

    private static bool Suits(string key, Loss loss) => key switch
    {
        "sd" or "sd_column" => loss.Noise == NoiseKind.Sd,
        "dispersion" => loss.Noise == NoiseKind.Dispersion,
        "chance" or "trials_column" => loss.Kind == LossKind.Binomial,
        _ => true,
    };

    private static SeriesSection Read(TomlSection own, List<TomlValue> defaults)
    {
        var named = own.Find("loss") ?? defaults.Find(entry => entry.Key == "loss");
        var loss = LossOf(named);
        if (own.Entries.FirstOrDefault(entry => !Suits(entry.Key, loss)) is { } stray)
        {
            var losses = Loss.All.Where(other => Suits(stray.Key, other)).Select(other => $"\"{other.Key}\"");
            throw stray.KeyError(
                $"'{stray.Key}' means nothing to {loss.Description}. Remove it, or set loss = {string.Join(" or ", losses)}.");
        }

        var keys = own.With(own.Entries.Concat(defaults.Where(entry => Suits(entry.Key, loss) && !Replaces(own, entry.Key))));
        CheckNoise(keys, loss, named);
        return new(keys, Loss.Of(loss.Kind, hasChance: keys.Find("chance") is not null));
    }

    /// <summary>Whether a series has a key itself, or another way to say the same.</summary>
    private static bool Replaces(TomlSection own, string key) => key switch
    {
        _ when own.Find(key) is not null => true,
        _ when SdKeys.Contains(key) => SdKeys.Any(other => own.Find(other) is not null),
        _ when BinomialKeys.Contains(key) => BinomialKeys.Any(other => own.Find(other) is not null),
        "date_column" => own.Find("time_column") is not null,
        _ => TimeKeys.Contains(key) && own.Find("date_column") is not null,
    };

    private static void CheckNoise(TomlSection keys, Loss loss, TomlValue? named)
    {
        if (keys.Find("sd") is { } sd && keys.Find("sd_column") is not null)
        {
            throw sd.KeyError("The standard deviation is given twice, by 'sd' and by 'sd_column'. Keep one.");
        }

        if (loss.Noise == NoiseKind.Sd && SdKeys.All(key => keys.Find(key) is null))
        {
            throw named!.Error(
                "This loss needs a standard deviation. Add sd = 1 to fix it, sd = \"error\" with a range for 'error' in [estimate] to " +
                "fit it, or sd_column = \"NAME\" to read it.");
        }

        if (keys.Find("chance") is { } chance && keys.Find("trials_column") is not null)
        {
            throw chance.KeyError("With 'chance' the output is the trials, and with 'trials_column' it is the chance. Keep one.");
        }

        if (loss.Kind == LossKind.Binomial && BinomialKeys.All(key => keys.Find(key) is null))
        {
            throw named!.Error(
                "This loss needs to know of how many each count is. Add trials_column = \"NAME\" if the output is a share, or " +
                "chance = \"FORMULA\" if the count is a share of the output.");
        }

        if (keys.Find("chance") is { Kind: TomlKind.Number } share && share.AsNumber() is not (> 0 and <= 1))
        {
            throw share.Error("'chance' must be above 0, and 1 at most.");
        }

        if (loss is RoundedNormalLoss && keys.Find("sd") is { Kind: TomlKind.Number } exact && exact.AsNumber() == 0)
        {
            return;
        }

        if ((keys.Find("sd") ?? keys.Find("dispersion")) is { Kind: TomlKind.Number } number && number.AsNumber() <= 0)
        {
            throw number.Error($"'{number.Key}' must be above 0.");
        }
    }
}
