using System.CommandLine;
using System.Globalization;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Authoring;

internal static class DataCommand
{
    private const int MostWarnings = 20;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A table of counts: CSV, TSV, xlsx, JSON or Parquet, plain or gzipped." };
        var regions = new Option<string[]>("--region")
        {
            HelpName = "NAME",
            Description = "A region's name, alias or code. [default: all]",
        };
        var asOf = new Option<string>("--as-of")
        {
            HelpName = "DATE",
            Description = "Show only what was known on this date, or at this numbered time.",
        };
        var options = DataSetting.All.ToDictionary(setting => setting, setting => new Option<string[]>($"--{setting.Key.Replace('_', '-')}")
        {
            HelpName = setting.Shape,
            Description = setting.About,
            Arity = setting.Repeats ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne,
            CustomParser = given => [.. given.Tokens.Select(token => token.Value)],
        });
        var command = new Command("data", "Print a data file's series as region,date,cases, and say how it was read.") { file };
        command.With([regions, asOf, .. options.Values]).SetAction(parsed =>
        {
            var settings = options
                .SelectMany(pair => parsed.GetValue(pair.Value) ?? [], (pair, value) => (Setting: pair.Key, pair.Value.Name, Value: value))
                .Aggregate(new DataSettings { FromCommandLine = true }, Apply);
            var path = parsed.GetRequiredValue(file);
            var names = parsed.GetValue(regions) ?? [];
            Show(parsed.GetValue(asOf) is { } typed
                ? DataFile.ReadAsOf(path, settings, MomentOf(typed), names)
                : DataFile.Read(path, settings, names));
        });
        return command;
    }

    private static Moment MomentOf(string typed)
    {
        if (DateOnly.TryParseExact(typed, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
        {
            return Moment.On(date);
        }

        return double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out var time) && double.IsFinite(time)
            ? Moment.At(time)
            : throw CommandException.BadInput("--as-of must be a date such as 2020-03-23, or a number if the file's times are numbers.");
    }

    private static DataSettings Apply(DataSettings settings, (DataSetting Setting, string Name, string Value) given)
    {
        try
        {
            return given.Setting.Apply(settings, given.Value);
        }
        catch (FormatException error)
        {
            throw CommandException.BadInput($"{given.Name} is wrong. {error.Message}");
        }
    }

    private static void Show(DataFile data)
    {
        using (var output = Console.OpenStandardOutput())
        {
            if (data.Regions is [{ Series.Numbered: not null }, ..])
            {
                DailyCounts.WriteNumbered(
                    output, data.Regions.Select(each => (each.Name, each.Series.Numbered!.Select(value => (value.Time, value.Value)))));
            }
            else
            {
                DailyCounts.Write(output, data.Regions.Select(region => (region.Name, region.Series.Days())));
            }
        }

        data.Notes.ToList().ForEach(Output.Note);
        Output.Warnings(data.Warnings, MostWarnings, ". With --region, all of one region's show.");
    }
}
