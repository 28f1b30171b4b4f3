using System.CommandLine;
using SweepCluster.Benchmarks.Harness;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsAssignableTo(typeof(IBenchmark)) && !type.IsAbstract)
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();

var names = new Argument<string[]>("names") { Description = "The benchmarks to run. With none, all run." };
names.AcceptOnlyFromAmong([.. benchmarks.Select(benchmark => benchmark.Name)]);
var list = new Option<bool>("--list") { Description = "Say what each benchmark measures, and run none." };
var repeats = new Option<int>("--repeats") { Description = "How many runs each median is of.", DefaultValueFactory = _ => 5 };
var sweep = new Option<FileInfo>("--sweep") { Description = "A published sweep to measure, in place of publishing this checkout." };
var kind = new Option<string>("--kind") { Description = "The one kind of epidemic that a study runs." };
var seeds = new Option<int[]>("--seeds")
{
    Description = "The first and the last seed of the epidemics that a study runs.",
    Arity = new(2, 2),
    AllowMultipleArgumentsPerToken = true,
};

var command = new RootCommand("Measure SweepCluster beside its peers, and print Markdown tables.")
{
    names, list, repeats, sweep, kind, seeds,
};
command.SetAction(async (parsed, _) =>
{
    var chosen = parsed.GetValue(names) is { Length: > 0 } asked ? benchmarks.FindAll(each => asked.Contains(each.Name)) : benchmarks;
    if (parsed.GetValue(list))
    {
        chosen.ForEach(benchmark => Console.WriteLine($"{benchmark.Name,-16}{benchmark.About}"));
        return 0;
    }

    using var bench = new Bench(Math.Max(1, parsed.GetValue(repeats)), parsed.GetValue(sweep)?.FullName)
    {
        Kind = parsed.GetValue(kind),
        Seeds = parsed.GetValue(seeds) is [var first, var last] ? first..(last + 1) : null,
    };
    Console.WriteLine($"{Hardware.Describe()} Times are medians of {bench.Repeats}.");
    var failures = 0;
    foreach (var benchmark in chosen)
    {
        Console.WriteLine($"\n## {benchmark.Name}\n\n{benchmark.About}\n");
        try
        {
            await benchmark.RunAsync(bench);
        }
        catch (Exception exception)
        {
            failures++;
            Console.WriteLine($"**Failed.** {(exception is BenchmarkException ? exception.Message : exception)}");
        }
    }

    return failures == 0 ? 0 : 1;
});

return await command.Parse(args).InvokeAsync();
