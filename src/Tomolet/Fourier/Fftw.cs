using System.Runtime.InteropServices;

namespace Tomolet.Fourier;

/// <summary>Single-precision FFTW 3. It is under the GPL, so it is found at run time and never linked.</summary>
internal static unsafe class Fftw
{
    /// <summary>
    /// FFTW_ESTIMATE | FFTW_DESTROY_INPUT. Measured plans are slow to make, and differ in their last bits from run to run.
    /// </summary>
    private const uint PlanFlags = (1 << 6) | 1;

    /// <summary>Only FFTW's execute functions are thread-safe.</summary>
    private static readonly Lock Planner = new();

    private static readonly nint Library = Load();

    private static readonly nint PlanManyDft = Export("fftwf_plan_many_dft");

    private static readonly delegate* unmanaged[Cdecl]<nint, float*, float*, void> ExecuteDft =
        (delegate* unmanaged[Cdecl]<nint, float*, float*, void>)Export("fftwf_execute_dft");

    private static readonly delegate* unmanaged[Cdecl]<nint, void> DestroyPlan =
        (delegate* unmanaged[Cdecl]<nint, void>)Export("fftwf_destroy_plan");

    public static bool IsInstalled => PlanManyDft != 0 && ExecuteDft != null && DestroyPlan != null;

    private static string[] Names =>
        OperatingSystem.IsWindows() ? ["libfftw3f-3.dll", "fftw3f.dll"]
        : OperatingSystem.IsMacOS()
            ? ["libfftw3f.3.dylib", "/opt/homebrew/lib/libfftw3f.3.dylib", "/usr/local/lib/libfftw3f.3.dylib"]
        : ["libfftw3f.so.3"];

    /// <summary>Plans <see cref="FftBatch.Lines"/> transforms, each line in one piece.</summary>
    public static nint PlanBatch(int length, FftDirection direction)
    {
        if (!IsInstalled)
        {
            throw new ArgumentException(
                $"FFTW was asked for, but {Names[0]} was not found; install it, or choose the managed FFT.");
        }

        // An estimating planner reads only the alignment of these.
        int floats = length * FftBatch.Floats;
        float* buffers = (float*)NativeMemory.AlignedAlloc((nuint)floats * 2 * sizeof(float), 64);
        var planMany = (delegate* unmanaged[Cdecl]<
            int, int*, int, float*, int*, int, int, float*, int*, int, int, int, uint, nint>)PlanManyDft;
        nint plan;
        lock (Planner)
        {
            plan = planMany(
                1, &length, FftBatch.Lines,
                buffers, null, 1, length,
                buffers + floats, null, 1, length,
                (int)direction, PlanFlags);
        }

        NativeMemory.AlignedFree(buffers);
        return plan != 0
            ? plan
            : throw new InvalidOperationException($"FFTW could not plan a length of {length}; choose the managed FFT.");
    }

    public static void Execute(nint plan, float* source, float* destination) => ExecuteDft(plan, source, destination);

    public static void Destroy(nint plan)
    {
        lock (Planner)
        {
            DestroyPlan(plan);
        }
    }

    private static nint Load() =>
        Names.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0).FirstOrDefault(handle => handle != 0);

    private static nint Export(string name) =>
        Library != 0 && NativeLibrary.TryGetExport(Library, name, out nint address) ? address : 0;
}
