using System.Globalization;
using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>A CSV table to which each run of an experiment appends one row. Several processes may share it.</summary>
internal sealed class StatisticsFile
{
    private const string Header = "map,scenario,agents,solver,bound,seed,workers,timeLimit,status,cost,lowerBound,gap,makespan,seconds,expanded";
    private const int MostTries = 500;

    private readonly string path;

    /// <summary>Refuses a file that holds something else, before any long computation.</summary>
    public StatisticsFile(string path)
    {
        if (File.Exists(this.path = path))
            Append("");
    }

    public void Add(PlanLabel files, int agents, SolveOptions options, SolveResult result)
    {
        object?[] cells =
        [
            CsvText.Cell(files.MapFile ?? ""), CsvText.Cell(files.ScenarioFile ?? ""), agents,
            options.Solver.Word(), options.Solver == Solver.Bounded ? options.Bound : null, options.Seed, options.Workers, options.TimeLimit?.TotalSeconds,
            result.Status.Word(), result.Plan?.Cost, result.LowerBound, result.Gap, result.Plan?.Makespan, Math.Round(result.Elapsed.TotalSeconds, 6), result.Expanded,
        ];
        Append(string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n");
    }

    private void Append(string row)
    {
        using var stream = OpenAlone();
        var length = stream.Length;
        using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        var head = new char[Header.Length + 1];
        if (length > 0 && (new string(head, 0, reader.ReadBlock(head)).TrimEnd('\r', '\n') != Header || reader.CurrentEncoding is not UTF8Encoding))
            throw new InputException($"this is not a table of statistics, which is UTF-8 and begins with the line {Header}; name another file", path, 1);
        if (row.Length == 0)
            return;
        stream.Position = Math.Max(0, length - 1);
        var lead = length == 0 ? $"{Header}\n" : stream.ReadByte() == '\n' ? "" : "\n";
        try
        {
            stream.Write(Encoding.UTF8.GetBytes(lead + row));
        }
        catch (IOException)
        {
            stream.SetLength(length);
            throw;
        }
    }

    private FileStream OpenAlone()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        for (var tries = 1; ; tries++)
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            }
            catch (IOException) when (tries < MostTries)
            {
                Thread.Sleep(10);
            }
        }
    }
}
